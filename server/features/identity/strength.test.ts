import { expect, test } from 'vitest';
import judge from './strength.js';

const owner = {
  name: 'Ward Zéphyrologist',
  email: 'quorvath.nights@brindlewick.example',
  hospital: 'Ostrevane Infirmary',
};
const stranger = { name: 'Other', email: 'other@ward.example', hospital: 'Other' };

test.each([
  'k9#Vq2',
  'password1234',
  'P@ssw0rd2024',
  'qwertyuiop123',
  'Summer2026!!',
  'abcabcabcabc',
  'a'.repeat(1024),
])('common or patterned password %# is weak', (password) => expect(judge({ password, owner }).level).toBe('weak'));

test.each(['zephyrologist1', 'Quorvath.Nights!', 'OstrevaneInfirmary2026', owner.email])(
  '%s is weak for its owner alone',
  (password) => {
    expect(judge({ password, owner })).toMatchObject({ level: 'weak', advice: expect.stringContaining('hospital') });
    expect(judge({ password, owner: stranger }).level).not.toBe('weak');
  },
);

test.each(['kettle marsh violin oboe', 'чайник болото скрипка', 'ostrevane kettle marsh violin'])(
  '%s needs no digit or capital',
  (password) => expect(judge({ password, owner }).level).toBe('strong'),
);
