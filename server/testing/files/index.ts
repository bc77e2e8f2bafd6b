export { drawPdf, makeEncryptedPdf, makeImageOnlyPdf, makePdf } from './pdf.js';
