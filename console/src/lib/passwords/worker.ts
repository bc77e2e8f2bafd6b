import judge, { type Candidate } from '../../../../server/features/identity/strength';

addEventListener('message', ({ data }: MessageEvent<Candidate>) => postMessage(judge(data)));
