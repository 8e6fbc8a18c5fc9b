// Renders README.md and docs/*.md as the page's manual: one JSON file of HTML, and the figures beside it.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { Marked, Renderer } from "marked";

/** The page puts the folder of its own build in place of this. */
const FIGURES = "{figures}";
/** A cell with more is kept wide, and its table scrolls. */
const WORDY_LETTERS = 40;
const README = "README.md";

/** @typedef {{ name: string, title: string, covers: string, html: string, sections: [string, string][] }} Page */
/** @typedef {{ from: string, to: string }} Link `to` is a page's name, and perhaps `#` and an anchor. */

/** @param {string} text */
const escape = (text) => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

/** @param {string} markdown */
const plain = (markdown) => markdown.replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").replace(/[`*]/g, "");

/** @param {string} path */
const nameOf = (path) => (path === README ? "about" : posix.basename(path, ".md"));

/**
 * A heading's anchor as GitHub makes it, so that one link serves there and here.
 * @param {string} heading
 * @param {Set<string>} taken
 */
function anchorOf(heading, taken) {
  const stem = heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
  let anchor = stem;
  for (let repeat = 1; taken.has(anchor); repeat++) anchor = `${stem}-${repeat}`;
  taken.add(anchor);
  return anchor;
}

/**
 * @param {string} root
 * @param {string} path the Markdown file, from the root
 */
function render(root, path) {
  /** @type {Page} */
  const page = { name: nameOf(path), title: "", covers: "", html: "", sections: [] };
  const anchors = /** @type {Set<string>} */ (new Set());
  /** @type {{ links: Link[], figures: string[], sources: string[] }} */
  const found = { links: [], figures: [], sources: [] };
  /** @param {string} file */
  const fromRoot = (file) => (file ? posix.join(posix.dirname(path), file) : path);

  /** @type {import("marked").RendererObject} */
  const renderer = {
    heading({ tokens, text, depth }) {
      const anchor = anchorOf(plain(text), anchors);
      if (depth === 1) page.title = plain(text);
      if (depth === 2) page.sections.push([anchor, plain(text)]);
      return `<h${depth} id="manual-${anchor}" tabindex="-1">${this.parser.parseInline(tokens)}</h${depth}>`;
    },
    link({ href, tokens }) {
      const text = this.parser.parseInline(tokens);
      // In a tab of its own, so that a pass goes on.
      if (/^[a-z]+:/.test(href)) return `<a href="${escape(href)}" target="_blank" rel="noreferrer">${text}</a>`;
      const [file, anchor] = href.split("#");
      const target = fromRoot(file);
      if (target !== README && !/^docs\/[^/]+\.md$/.test(target)) {
        found.sources.push(target);
        return `${text} <span class="muted">(<code>${escape(target)}</code> in the source)</span>`;
      }
      const parts = anchor ? [nameOf(target), anchor] : [nameOf(target)];
      found.links.push({ from: path, to: parts.join("#") });
      return `<a href="#/manual/${escape(parts.join("/"))}">${text}</a>`;
    },
    image({ href, text }) {
      found.figures.push(fromRoot(href));
      return `<img src="${FIGURES}${escape(posix.basename(href))}" alt="${escape(text)}">`;
    },
    // What scrolls sideways on a phone must be in reach of the keyboard.
    table(token) {
      return `<div class="scroll-x" tabindex="0">${Renderer.prototype.table.call(this, token)}</div>`.replace("<table>", '<table class="table">');
    },
    tablecell(token) {
      const cell = Renderer.prototype.tablecell.call(this, token);
      return token.text.length > WORDY_LETTERS ? cell.replace("<td", '<td class="wordy"') : cell;
    },
    code: ({ text }) => `<pre class="code scroll-x" tabindex="0">${escape(text)}</pre>`,
    html: ({ text }) => (text.startsWith("<!--") ? "" : escape(text)),
  };
  page.html = new Marked({ renderer }).parse(readFileSync(join(root, path), "utf8"), { async: false });
  return { page, anchors, ...found };
}

/**
 * The links into the manual that the page's own source holds.
 * @param {string} root
 * @returns {Link[]}
 */
function helpLinks(root) {
  const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".rs"));
  return sources.flatMap((name) => {
    const uses = readFileSync(join(root, "src", name), "utf8").matchAll(/(?:Help\s+to=|Remedy::Read\(\s*)"([^"]+)"/g);
    return [...uses].map(([, to]) => ({ from: `src/${name}`, to }));
  });
}

/**
 * Writes the manual into `folder`. The README's table of pages gives their order, and what each covers.
 * @param {string} root the checkout
 * @param {string} folder
 * @returns {string[]} the links that lead nowhere
 */
export function writeManual(root, folder) {
  const docs = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md")).sort().map((name) => `docs/${name}`);
  const rows = readFileSync(join(root, README), "utf8").matchAll(/^\| \[[^\]]+\]\((docs\/[^)#]+)\) \| (.*) \|\r?$/gm);
  const covers = new Map([...rows].map(([, path, text]) => [path, plain(text)]));
  const paths = new Set([...[...covers.keys()].filter((path) => docs.includes(path)), ...docs, README]);
  covers.set(README, "what it does, its figures, its limits and its licence");
  const rendered = [...paths].map((path) => ({ path, ...render(root, path) }));

  /** @param {Link} link */
  const leadsNowhere = ({ to }) => {
    const [name, anchor] = to.split("#");
    return !rendered.some(({ page, anchors }) => page.name === name && (!anchor || anchors.has(anchor)));
  };
  const links = [...rendered.flatMap(({ links }) => links), ...helpLinks(root)];
  const files = rendered.flatMap(({ path, figures, sources }) => [...figures, ...sources].map((to) => ({ from: path, to })));
  const dead = [...links.filter(leadsNowhere), ...files.filter(({ to }) => !existsSync(join(root, to)))];

  mkdirSync(folder, { recursive: true });
  const figures = [...new Set(rendered.flatMap(({ figures }) => figures))].filter((path) => existsSync(join(root, path)));
  figures.forEach((path) => copyFileSync(join(root, path), join(folder, posix.basename(path))));
  const pages = rendered.map(({ path, page }) => ({ ...page, covers: covers.get(path) ?? "" }));
  writeFileSync(join(folder, "manual.json"), JSON.stringify({ pages, figures: figures.map((path) => posix.basename(path)) }));
  return dead.map(({ from, to }) => `${from} links to ${to}, which is not there`);
}
