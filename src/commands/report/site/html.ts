/** A template tag that escapes whatever it is given, unless that is itself a template's result. */

export class Html {
  /** Only for markup that our own code made. */
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? '');
}

function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (content === false || content === null || content === undefined) return '';
  return typeof content === 'object' ? content.map(render).join('') : escapeHtml(String(content));
}

/** The source's indentation is dropped. Attributes must be written in quotes. */
export function markup(literals: TemplateStringsArray, ...values: Content[]): Html {
  const parts = literals.map((literal, i) => literal.replace(/\n\s+/g, '\n') + render(values[i]));
  return new Html(parts.join(''));
}
