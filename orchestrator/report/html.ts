/** Markup that is safe to put into a page. Anything else is text, and is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | null | undefined | false | readonly Content[];

/** XML 1.0 §2.2 has no way to write most control characters, a lone surrogate, U+FFFE or U+FFFF. */
export function xmlCharacters(text: string): string {
  return text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === null || content === undefined || content === false) return '';
  return xmlCharacters(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.reduce((markup, string, index) => markup + render(values[index - 1]) + string));
}

/** The first `left` columns are text, and the rest numbers. */
export function htmlTable(head: readonly string[], rows: readonly (readonly Content[])[], left = 1): Html {
  const side = (column: number): string => (column < left ? 'text' : 'number');
  const heads = head.map((cell, column) => html`<th scope="col" class="${side(column)}">${cell}</th>`);
  const cells = (row: readonly Content[]): Html[] =>
    row.map((cell, column) => html`<td class="${side(column)}">${cell}</td>`);
  return html`<div class="scroll">
    <table>
      <thead>
        <tr>
          ${heads}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>
              ${cells(row)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}
