/** Names of places and peoples, which are no slips of spelling. */
import { listed } from "./slurs.ts";

const NAMES = new Set(listed(`
  afghanistan albania algeria andorra angola anguilla antarctica argentina armenia aruba australia austria azerbaijan
  bahamas bahrain bangladesh barbados belarus belgium belize benin bermuda bhutan bolivia botswana brazil brunei
  bulgaria burundi cambodia cameroon canada chad chile china colombia comoros croatia cuba curacao cyprus czechia
  denmark djibouti dominica ecuador egypt eritrea estonia eswatini ethiopia eurozone fiji finland france gabon gambia
  georgia germany ghana gibraltar greece greenland grenada guadeloupe guam guatemala guernsey guinea guyana haiti
  honduras hungary iceland india indonesia iran iraq ireland israel italy jamaica japan jersey jordan kazakhstan kenya
  kiribati kosovo kuwait kyrgyzstan laos latvia lebanon lesotho liberia libya liechtenstein lithuania luxembourg macao
  madagascar malawi malaysia maldives mali malta martinique mauritania mauritius mayotte mexico micronesia moldova
  monaco mongolia montenegro montserrat morocco mozambique namibia nauru nepal netherlands nicaragua niger nigeria
  niue norway oman pakistan palau palestine panama paraguay peru philippines poland portugal qatar reunion romania
  russia rwanda samoa sark senegal serbia seychelles singapore slovakia slovenia somalia spain sudan suriname sweden
  switzerland syria taiwan tajikistan tanzania thailand togo tokelau tonga tunisia turkiye turkmenistan tuvalu uganda
  ukraine uruguay uzbekistan vanuatu venezuela vietnam yemen zambia zimbabwe
`));

/** Whether the word is the name of a place, or of its people or their language. */
export function namesPeopleOrPlace(word: string): boolean {
  const name = word.normalize("NFD").toLowerCase().replace(/[\u0300-\u036f]/g, "");
  const stem = name.replace(/(?:ian|an|n|ese|i)s?$/, "");
  return [name, stem, `${stem}a`, `${stem}i`, `${stem}ia`, `${stem}e`].some((form) => NAMES.has(form));
}
