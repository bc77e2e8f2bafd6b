import { count } from './count';

export const ownAccount = {
  title: 'Your account',
  lead: (email: string, hospital: string) => `${email} at ${hospital}`,
  details: 'Details',
  saveName: 'Save name',
  currentPassword: 'Current password',
  newPassword: 'New password',
  changePassword: 'Change password',
  passwordWarning: 'Changing it signs you out on your other devices.',
  passwordChanged: 'Password changed',
  devices: 'Devices',
  devicesLead: 'Where you are signed in. If you do not recognise one, change your password.',
  thisDevice: 'This device',
  unknownDevice: 'Unknown device',
  browserOn: (browser: string, system: string) => `${browser} on ${system}`,
  signedIn: (time: string, address: string | null) => `Signed in ${time}${address ? ` from ${address}` : ''}`,
  deviceEnded: 'That device is signed out',
};

export const idle = {
  title: 'Are you still there?',
  warning: (seconds: number) =>
    `You will be signed out in ${count(seconds, 'second')}. Anything not yet sent will be lost.`,
  stay: 'Stay signed in',
  policy: (minutes: number) => `People are signed out after ${count(minutes, 'minute')} without activity.`,
  change: 'Change the idle limit',
  minutes: 'Minutes without activity',
  minutesHint: 'From 1 to 840. It also applies to those who are signed in now.',
};
