/** HTML in the shapes that word processors put on the clipboard. */

export const fromGoogleDocs = (html) =>
  `<meta charset="utf-8"><b style="font-weight:normal;" id="docs-internal-guid-1">${html}</b><br class="Apple-interchange-newline">`;

export const span = (text, style = '') =>
  `<span style="font-size:11pt;font-weight:400;font-style:normal;white-space:pre-wrap;${style}">${text}</span>`;

export const wordItem = (list, level, marker, html) =>
  `<p class=MsoListParagraph style='text-indent:-18pt;mso-list:l${list}\nlevel${level} lfo1'><![if !supportLists]><span style='mso-list:Ignore'>${marker}<span>&nbsp;&nbsp; </span></span><![endif]>${html}<o:p></o:p></p>\n\n`;
