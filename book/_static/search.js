// Changes Sphinx's search in two ways. A statement or flag that the query names comes first (the book's
// extension indexes them, in search.py), and the excerpts show formulas typeset.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const NOT_PROSE = ".headerlink, script, style, .tag_hide-input .cell_input, .tag_hide-cell, details.hide > summary";
  const EXCERPT_LENGTH = 240;
  // Stands for a formula while an excerpt is cut out, so that no cut falls inside one.
  const FORMULA = "\uFFFC";

  // A result is [page, title, anchor, description, score, file], and the last is shown first.
  const sphinxResults = Search._performSearch;
  Search._performSearch = (query, ...terms) => {
    const { indexentries, docnames, titles, filenames } = Search._index;
    const name = query.trim().replace(/\s+/g, " ");
    const places = Object.hasOwn(indexentries, name.toLowerCase()) ? indexentries[name.toLowerCase()] : [];
    const named = places.map(([k, anchor]) => [docnames[k], `${titles[k]} > ${name}`, `#${anchor}`, null, 100, filenames[k]]);
    const isNamed = ([page, , anchor]) => named.some((result) => result[0] === page && result[2] === anchor);
    // Sphinx has a section's title as plain text, in which a formula is bare TeX.
    const plain = ([page, title, ...rest]) => [page, title.replace(/ > .*\\.*/, ""), ...rest];
    return [...sphinxResults(query, ...terms).filter((result) => !isNamed(result)).map(plain), ...named.reverse()];
  };

  // The part of a page that a result leads to, as text, and the formulas that were taken out of it.
  function textOf(html, anchor) {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(NOT_PROSE).forEach((part) => part.remove());
    const part = page.getElementById(anchor.slice(1)) ?? page.querySelector("article");
    if (part.matches("dt[id*='--']")) {
      const command = part.closest("section").querySelector("h2, h3").textContent;
      return { text: `${command} ${part.textContent}: ${part.nextElementSibling.textContent}`, formulas: [] };
    }
    part.querySelectorAll("div.math").forEach((display) => display.replaceWith(" … "));
    const formulas = [...part.querySelectorAll(".math")];
    formulas.forEach((formula) => formula.replaceWith(FORMULA));
    return { text: part.textContent.replace(/\s+/g, " ").trim(), formulas };
  }

  Search.makeSearchSummary = (html, words, anchor) => {
    const { text, formulas } = textOf(html, anchor);
    const found = [...words].map((word) => text.toLowerCase().indexOf(word)).find((place) => place >= 0) ?? 0;
    const start = anchor ? 0 : text.lastIndexOf(" ", found - EXCERPT_LENGTH / 2) + 1;
    const end = `${text} `.lastIndexOf(" ", start + EXCERPT_LENGTH);
    const summary = Object.assign(document.createElement("p"), { className: "context" });
    const skipped = text.slice(0, start).split(FORMULA).length - 1;
    const [first, ...others] = text.slice(start, end).split(FORMULA);
    summary.append(start ? "… " : "", first, ...others.flatMap((after, k) => [formulas[skipped + k], after]));
    summary.append(end < text.length ? "…" : "");
    window.MathJax?.startup?.promise.then(() => MathJax.typesetPromise([summary]));
    return summary;
  };
});
