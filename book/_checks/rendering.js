// What a reader would find wrong with the loaded page, as a list of sentences.
async () => {
  document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  const all = (selector) => [...document.querySelectorAll(selector)];
  await Promise.allSettled(all("img[src]").map((image) => ((image.loading = "eager"), image.decode())));
  // overflow.js marks the boxes that scroll in the frame after they change.
  for (let frames = 0; frames < 3; frames++) await new Promise(requestAnimationFrame);
  const faults = [];
  const report = (kind, text) => faults.push(`${kind}: ${text.trim().slice(0, 120)}`);

  // MathJax shows a syntax error as a box, and an unknown command as red text.
  for (const error of all("mjx-assistive-mml :is(merror, [mathcolor=red])")) report("red maths", error.textContent);
  for (const formula of all(".math:not(:has(mjx-container))")) report("untypeset maths", formula.textContent);
  const prose = document.body.cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, mjx-container, .math").forEach((part) => part.remove());
  for (const raw of prose.textContent.match(/\$\$|\$[^$\s][^$]{0,80}\$|\\[([]|\\[a-zA-Z]{2,}/g) ?? []) {
    report("untypeset maths", raw);
  }
  for (const raw of prose.textContent.match(/:::|\{(eval|cite|prf|ref|doc)\b[\w:]*\}/g) ?? []) report("raw markup", raw);

  for (const image of all("img")) {
    if (!image.naturalWidth) report("broken image", image.alt || image.src);
    if (!image.alt.trim()) report("no alt text", image.src);
  }

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) {
    const wide = all("article *").find((part) => part.getBoundingClientRect().right > page.clientWidth && !scrollerOf(part));
    report("scrolls sideways", `${page.scrollWidth} px wide, at ${wide?.textContent ?? "no one element"}`);
  }
  for (const part of all("article :is(mjx-math, table, code)")) {
    const box = scrollerOf(part);
    if (!box || part.getBoundingClientRect().right <= box.getBoundingClientRect().right + 3) continue;
    const { overflowX, boxShadow } = getComputedStyle(box);
    if (!["auto", "scroll"].includes(overflowX)) report("cut off", part.parentElement.textContent);
    else if (!boxShadow.includes("inset")) report("cut off with no cue", part.parentElement.textContent);
  }
  return faults;

  function scrollerOf(part) {
    let box = part.parentElement;
    while (box && box.tagName !== "ARTICLE" && getComputedStyle(box).overflowX === "visible") box = box.parentElement;
    return box?.tagName === "ARTICLE" ? null : box;
  }
}
