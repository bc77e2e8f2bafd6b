import { expect, test } from 'vitest';
import { missingFrom, statedQuantities } from './index.js';

const missing = (sentence, passage) => missingFrom(passage, statedQuantities(sentence)).map(({ text }) => text);

test.each([
  ['Give 1000 mg.', 'Give 1 g.'],
  ['Give 1,000mg.', 'Administer 1 gm slowly.'],
  ['Give 0.5 mg.', 'Give 500 µg.'],
  ['Give 0,5 mg.', 'Give 500 micrograms.'],
  ['Give **2.50** mL.', 'Give 2½ ml.'],
  ['Give 5000 IU.', 'Give 5 000 units.'],
  ['Give 5 to 10 mg.', 'Give 5–10 mg.'],
  ['Up to 60 mg/kg/day.', 'At most 60 mg per kg in 24 hours.'],
  ['Use 50 mg/mL.', 'The syrup holds 250 mg/5 mL.'],
  ['Give 40 mg once daily.', 'Give 40 mg daily.'],
  ['Take it twice daily for a week, or 7 days.', 'Take it BID for 1 week.'],
  ['Take it three times a day.', 'Take it q8h.'],
  ['Give 4 doses of 1 mL.', 'Give four 1-mL vaccine doses.'],
  ['The last is due at 14 days.', 'Give it on days 0, 3, 7, and 14.'],
  ['Give 500 mg.', '| Drug: amoxicillin | Dose (mg): 500'],
  ['Aim below 140 mmHg.', 'Aim below 140/90 mm Hg.'],
  ['2. One of the causes is a lack of B12.', 'Cobalamin may be lacking.'],
])('%j is found in %j', (sentence, passage) => {
  expect(missing(sentence, passage)).toEqual([]);
});

test.each([
  ['Give 1 mg.', 'Give 1 g.', '1 mg'],
  ['Give 5 mg.', 'Give 0.5 mg, or 15 mg, or 5 mL.', '5 mg'],
  ['Give .5 mg.', 'Give 5 mg.', '.5 mg'],
  ['Give 15 mg.', 'Give 15 mg/kg.', '15 mg'],
  ['Give 60 mg/kg.', 'Give 60 mg/kg/day.', '60 mg/kg'],
  ['Run 5 mcg/kg/h.', 'Run 5 mcg/kg/min.', '5 mcg/kg/h'],
  ['Give 2-10 mg.', 'Give 5-10 mg in 2 doses.', '2 mg'],
  ['Give five hundred milligrams.', 'Give 5 mg or 100 mg.', 'five hundred milligrams'],
  ['Give 3 doses.', 'Give 4 doses, on days 0, 3, 7 and 14.', '3 doses'],
  ['Take 2 tablets.', 'Take 1 tablet for 2 days.', '2 tablets'],
  ['Take it twice daily.', 'Take 2 g once daily.', 'twice daily'],
  ['Take it once daily.', 'Take it twice daily.', 'once daily'],
  ['Give it q4h.', 'Give 4 g every 6 hours.', '4 h'],
  ['Give 1\u200b0 mg.', 'Give 1 mg or 0 mg.', '10 mg'],
  ['Give ５ mg.', 'Give 6 mg.', '5 mg'],
  ['Give 5 mmol.', 'Give 5 mEq.', '5 mmol'],
  ['Aim for an INR of 3.5.', 'Aim for an INR of 2.5.', '3.5'],
])('%j is not found in %j', (sentence, passage, lacking) => {
  expect(missing(sentence, passage)).toEqual([lacking]);
});

test('a body weight, a laboratory value and a duration are not doses', () => {
  const kinds = statedQuantities('Give 1 g and 2 mg/kg at 70 kg, below 4 mmol/L, for 5 days').map(({ kind }) => kind);
  expect(kinds).toEqual(['dose', 'dose', 'measure', 'measure', 'time']);
});
