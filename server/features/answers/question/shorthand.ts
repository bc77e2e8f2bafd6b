const table = (entries: string) =>
  new Map(entries.split(/[;\n]/).map((entry) => entry.trim().split(/ = /) as [short: string, long: string]));

/** Jottings that no document would use. They are replaced. */
const JOTTINGS = table(`pt = patient; pts = patients; w/ = with; w = with; w/o = without; w/in = within; b4 = before
  hx = history; h/o = history of; tx = treatment; rx = prescribe; dx = diagnosis; sx = symptoms; mx = management
  ppx = prophylaxis; px = prophylaxis; fx = fracture; s/p = after; d/t = due to; r/o = rule out; f/u = follow up
  fu = follow up; d/c = stop; c/i = contraindicated; s/e = side effects; n/v = nausea and vomiting; vs = or
  pls = please; plz = please; req = required; rec = recommended; recs = recommendations; reqd = required
  abx = antibiotics; med = medication; meds = medications; vax = vaccine; vacc = vaccine; vaxxed = vaccinated
  vaxed = vaccinated; unvax = unvaccinated; unvaxxed = unvaccinated; unvaxed = unvaccinated; prev = previously
  preg = pregnant; bf = breastfeeding; wt = weight; ht = height; freq = frequency; conc = concentration
  hr = hour; hrs = hours; mins = minutes; wk = week; wks = weeks; mo = month; mos = months; yr = year; yrs = years
  1st = first; 2nd = second; 3rd = third; cig = cigarettes; cigs = cigarettes; sats = oxygen saturation
  sat = saturation; temp = temperature; resp = respiratory; postop = postoperative; preop = preoperative
  benzo = benzodiazepine; benzos = benzodiazepines; lab = laboratory; labs = laboratory tests
  sched = schedule; inj = injection; gtt = infusion; sev = severe; mod = moderate; btwn = between; tgt = target
  resus = resuscitation; exp = expiry; inf = infection; amt = amount; vol = volume; dur = duration; y/n = ?`);

/** Abbreviations and brands with one usual meaning. A document may use either form, so both are looked for. */
const ABBREVIATIONS = table(`htn = hypertension; bp = blood pressure; sbp = systolic blood pressure
  dbp = diastolic blood pressure; dm = diabetes; t1dm = type 1 diabetes; t2dm = type 2 diabetes
  hypo = hypoglycaemia; dka = diabetic ketoacidosis; ckd = chronic kidney disease; aki = acute kidney injury; chf = heart failure
  hf = heart failure; cad = coronary artery disease; ihd = ischaemic heart disease; cvd = cardiovascular disease
  mi = myocardial infarction; af = atrial fibrillation; afib = atrial fibrillation; cva = stroke
  dvt = deep venous thrombosis; vte = venous thromboembolism; uti = urinary tract infection
  osa = sleep apnea; sob = shortness of breath; tbi = traumatic brain injury; gsw = gunshot wound
  ptx = pneumothorax; tq = tourniquet; cric = cricothyroidotomy; txa = tranexamic acid; apap = acetaminophen
  asa = aspirin; ufh = heparin; hctz = hydrochlorothiazide; ccb = calcium channel blocker; epi = epinephrine
  vanc = vancomycin; doxy = doxycycline; ocp = combined oral contraceptive; ocps = combined oral contraceptives
  sle = systemic lupus erythematosus; lbp = low back pain; oa = osteoarthritis; oud = opioid use disorder
  etoh = alcohol; o2 = oxygen; spo2 = oxygen saturation; hb = haemoglobin; hgb = haemoglobin; plt = platelets
  plts = platelets; crcl = creatinine clearance; ppe = personal protective equipment; hcw = healthcare personnel
  uds = urine toxicology testing; lp = lumbar puncture; depo = DMPA; tylenol = acetaminophen; narcan = naloxone
  zofran = ondansetron; lasix = furosemide; coumadin = warfarin; lovenox = enoxaparin; dilaudid = hydromorphone
  versed = midazolam; ativan = lorazepam; toradol = ketorolac; suboxone = buprenorphine`);

const TOKEN = /(?<![\p{L}\d'’.])(?:[a-z]\/[a-z]{0,2}|[a-z\d]+)(?![\p{L}\d])/giu;

/** A question with ward shorthand written out, and the abbreviations that it had. */
export function writeOut(question: string): { text: string; abbreviations: { short: string; long: string }[] } {
  const abbreviations = new Map<string, string>();
  const text = question
    .replace(/\b(\d{1,3}) ?y\/?o(?: ?[mf])?\b|^(\d{1,2})[mf]\b/gi, '$1$2-year-old')
    .replace(/\bw\/(?=[a-z]{3})/gi, 'with ')
    .replace(/\bq ?(\d{1,2})h\b/gi, 'every $1 hours')
    .replace(TOKEN, (word) => {
      const short = word.toLowerCase();
      const long = ABBREVIATIONS.get(short);
      if (long) abbreviations.set(short, long);
      // In capitals, PT and HR are a clotting time and a heart rate.
      return (
        long ??
        (/^[A-Z]{2,3}$/.test(word) && question !== question.toUpperCase() ? word : (JOTTINGS.get(short) ?? word))
      );
    });
  return { text, abbreviations: [...abbreviations].map(([short, long]) => ({ short, long })) };
}
