// Marks each box that scrolls sideways, so that book.css can show that there is more. A phone draws no scroll
// bar, and a formula that has lost its end can look complete.
document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article");
  if (!article) return;
  const scrolls = (box) => box.scrollWidth > box.clientWidth + 2 && /auto|scroll/.test(getComputedStyle(box).overflowX);
  const atItsEnd = (box) => box.scrollLeft + box.clientWidth >= box.scrollWidth - 2;

  function mark() {
    // Measure every box before changing any, so that the page is laid out only once.
    const boxes = [...article.querySelectorAll("div, p, pre, dt, figcaption, mjx-container")];
    for (const [box, wide, ended] of boxes.map((box) => [box, scrolls(box), atItsEnd(box)])) {
      box.classList.toggle("too-wide", wide);
      box.classList.toggle("at-its-end", wide && ended);
    }
  }

  // The article changes size when formulas are typeset, a fold is opened or a cell shows its output.
  new ResizeObserver(() => requestAnimationFrame(mark)).observe(article);
  document.fonts.addEventListener("loadingdone", mark);
  article.addEventListener("scroll", ({ target }) => target.classList.toggle("at-its-end", atItsEnd(target)), true);
});
