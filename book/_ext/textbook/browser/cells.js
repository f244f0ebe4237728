// Gives each live cell an editor, and buttons that run it in worker.js.
(() => {
  const WORKER = new URL("worker.js", document.currentScript.src);
  const KEYS = "Shift+Enter runs. Escape leaves the editor.";
  const boxes = [...document.querySelectorAll("div.cell.tag_live")];

  const make = (tag, className, textContent = "") => Object.assign(document.createElement(tag), { className, textContent });

  // The reader's work stays in this browser. Where storage is refused, it lasts as long as the page.
  const unsaved = new Map();
  const store = {
    get(key) {
      try {
        return unsaved.has(key) ? unsaved.get(key) : (JSON.parse(localStorage.getItem(`dpsubmod:${key}`)) ?? undefined);
      } catch {
        return undefined;
      }
    },
    set(key, value) {
      try {
        if (value === undefined) localStorage.removeItem(`dpsubmod:${key}`);
        else localStorage.setItem(`dpsubmod:${key}`, JSON.stringify(value));
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },
  };

  // One Python for the page. A static site cannot interrupt a worker, so to stop it is to replace it.
  const python = {
    ask(request, onProgress) {
      onProgress({ loading: this.worker ? null : "Python" });
      this.worker ??= new Worker(WORKER, { type: "module" });
      return new Promise((resolve) => {
        this.answer = (reply) => {
          this.answer = null;
          if (reply.stopped || reply.broken) this.discard();
          resolve(reply);
        };
        this.worker.onmessage = ({ data }) => (data.reply ? this.answer?.(data.reply) : onProgress(data));
        this.worker.onerror = () => this.answer?.({ broken: "its files could not be loaded" });
        this.worker.postMessage(request);
      });
    },
    stop() {
      this.answer?.({ stopped: true });
    },
    discard() {
      if (this.worker) this.worker.onmessage = null;
      this.worker?.terminate();
      this.worker = null;
    },
  };

  const SHOW = {
    text: (content) => make("pre", "live-text", content),
    error: (content) => make("pre", "live-error", content),
    html: (innerHTML) => Object.assign(make("div", "output text_html"), { innerHTML }),
    maths: (content) => make("div", "math", `\\[${content.replace(/^\$+|\$+$/g, "")}\\]`),
  };

  class Cell {
    constructor(box, number) {
      this.box = box;
      this.number = number;
      this.isAttempt = box.classList.contains("tag_attempt");
      this.isSolution = box.classList.contains("tag_solution");
      const input = box.querySelector(".cell_input");
      this.original = input.querySelector("pre").textContent.trimEnd();
      // A draft belongs to the code that it started from, so a new edition cannot misplace it.
      this.key = `${DOCUMENTATION_OPTIONS.pagename}:${this.original}`;
      this.printed = box.querySelector(".cell_output");
      this.output = make("div", "cell_output live-output");
      this.output.setAttribute("aria-live", "polite");
      this.status = make("span", "live-status");
      this.status.setAttribute("role", "status");
      this.runButton = this.button("run", "Run", () => this.run());
      // Stop is a button of its own, so that the second click of a double click on Run cannot land on it.
      this.stopButton = this.button("stop", "Stop", () => python.stop());
      this.stopButton.hidden = true;
      const bar = make("div", "live-bar");
      bar.append(
        this.runButton,
        this.button("edit", "Edit", () => this.editor.focus()),
        this.button("reset", "Reset", () => this.reset()),
        this.stopButton,
        this.status,
        make("span", "live-number", `cell ${number}`),
      );
      input.replaceChildren();
      input.after(bar, this.output);
      this.editor = this.editorIn(input);
      if (this.source !== this.original) this.say("Your edit is kept from before.");
      this.showPass();
    }

    get draft() {
      return store.get(`draft:${this.key}`) ?? this.original;
    }

    // Take over what the reader has done to this cell in another tab. Undo brings back what stood here.
    catchUp() {
      if (this.source !== this.draft) {
        this.editor.replaceRange(this.draft, { line: 0, ch: 0 }, { line: this.editor.lastLine() }, "other tab");
        if (!this.running) this.say("Updated from another tab.");
      }
      this.showPass();
    }

    // Until the cell is run again, say that it has passed before.
    showPass() {
      if (this.output.querySelector(":scope > :not(.live-passed)")) return;
      const passed = store.get(`passed:${this.key}`);
      const which = passed === this.source ? "This answer" : "An earlier answer of yours";
      const note = make("p", "feedback passed live-passed", ` ${which} has passed, and later cells use it.`);
      note.prepend(make("strong", "", "Solved."));
      this.output.replaceChildren(...(passed ? [note] : []));
    }

    // A link that leads the reader here, through any fold that hides this cell.
    link() {
      const link = Object.assign(make("a", "", `cell ${this.number}`), { href: "#" });
      link.onclick = (event) => {
        event.preventDefault();
        for (let fold = this.runButton; (fold = fold.parentElement.closest("details")); ) fold.open = true;
        this.box.scrollIntoView({ block: "center" });
        this.runButton.focus({ preventScroll: true });
      };
      return link;
    }

    button(name, label, onclick) {
      return Object.assign(make("button", `live-${name}`, label), { type: "button", onclick });
    }

    editorIn(parent) {
      const editor = CodeMirror(parent, {
        value: this.draft,
        mode: "python",
        theme: "book",
        indentUnit: 4,
        autoRefresh: true,
        viewportMargin: Infinity,
        inputStyle: "contenteditable",
        screenReaderLabel: `Python code. ${KEYS}`,
        // Tab indents in here, so the way in is the Edit button and Tab never gets caught.
        tabindex: -1,
        extraKeys: {
          Tab: (editor) => editor.execCommand(editor.somethingSelected() ? "indentMore" : "insertSoftTab"),
          "Shift-Tab": "indentLess",
          "Shift-Enter": () => void this.run(),
          Esc: () => this.runButton.focus(),
        },
      });
      editor.on("change", (_, { origin }) => {
        // To store the other tab's text again could overwrite what has been typed there since.
        if (origin !== "other tab") store.set(`draft:${this.key}`, this.source === this.original ? undefined : this.source);
        this.showPass();
      });
      editor.on("focus", () => this.running || this.say(KEYS));
      editor.on("blur", () => this.status.textContent === KEYS && this.say(""));
      // The theme would take the arrow keys for turning the page.
      parent.addEventListener("keydown", (event) => event.stopPropagation());
      return editor;
    }

    get source() {
      return this.editor.getValue();
    }

    say(...parts) {
      this.status.replaceChildren(...parts);
    }

    // The cells to run first. The reader's answer, once it has passed, follows the book's and so replaces it.
    earlier() {
      return cells.slice(0, cells.indexOf(this)).flatMap((cell, k) => {
        if (cell.isAttempt) return [];
        const answer = !this.isSolution && cell.isSolution && cells[k - 1]?.isAttempt && store.get(`passed:${cells[k - 1].key}`);
        return [{ cell, source: cell.source }, ...(answer ? [{ cell: cells[k - 1], source: answer }] : [])];
      });
    }

    async run() {
      if (this.running) return;
      python.stop();
      const steps = [...this.earlier(), { cell: this, source: this.source }];
      this.setRunning(true);
      const request = { cells: steps.map((step) => step.source), own: store.get("pieces") ?? {} };
      for (const { cell, source } of steps) cell.editHasRun ||= source !== cell.original;
      let current = this;
      const where = () => (current === this ? [] : [" in ", current.link(), ", above"]);
      const reply = await python.ask(request, ({ loading, place }) => {
        current = steps[place]?.cell ?? current;
        this.say(...(loading ? [`Loading ${loading}`] : ["Running", ...where()]), "…");
      });
      this.setRunning(false);
      if (reply.stopped) return this.say("Stopped", ...where(), ".");
      if (reply.broken) return this.say(`Python has stopped: ${reply.broken}. Press Run to start it again.`);
      current.show(reply.outputs);
      if (current !== this) {
        this.show([["error", `This cell needs cell ${current.number}, which failed. Mend that one, or reset it.`], reply.outputs.at(-1)]);
      }
      if (this.isAttempt && reply.passed) {
        store.set(`passed:${this.key}`, steps.at(-1).source);
        store.set("pieces", { ...store.get("pieces"), ...reply.piece });
        if (reply.piece) store.set(`piece:${this.key}`, Object.keys(reply.piece)[0]);
      }
      if ("failed" in reply) this.say("Failed", ...where(), ".");
      else this.say(this.isAttempt && reply.piece ? "Done. Later chapters will use your version." : "Done.");
    }

    setRunning(running) {
      this.running = running;
      if (document.activeElement === this.stopButton) this.runButton.focus();
      this.stopButton.hidden = !running;
      this.output.setAttribute("aria-busy", running);
    }

    show(outputs) {
      if (this.printed) this.printed.hidden = outputs !== null;
      this.output.replaceChildren(...(outputs ?? []).map(([kind, content]) => SHOW[kind](content)));
      window.MathJax?.typesetPromise?.([...this.output.querySelectorAll(".math")]);
    }

    async reset() {
      // The stopped run has its say first.
      if (this.running || this.editHasRun) await python.stop();
      // An edit may have changed a module, which only a new Python forgets.
      if (this.editHasRun) python.discard();
      this.editHasRun = false;
      const edited = this.source !== this.original;
      this.editor.setValue(this.original);
      const { [store.get(`piece:${this.key}`)]: _, ...others } = store.get("pieces") ?? {};
      store.set("pieces", others);
      store.set(`passed:${this.key}`, undefined);
      this.show(null);
      this.say(edited ? "The book’s code is back. Undo, in the editor, restores yours." : "");
    }
  }

  // A browser gives a page on the disk no worker.
  if (location.protocol === "file:") {
    const note = make("p", "live-note", "To edit and run these cells, serve the book: ");
    note.append(make("code", "", "make read"));
    boxes.find((box) => !box.querySelector("details"))?.before(note);
    return;
  }
  const cells = boxes.filter((box) => box.querySelector(".cell_input")).map((box, k) => new Cell(box, k + 1));
  // A page that comes back from the browser's history has missed the storage events of its absence.
  for (const event of ["storage", "pageshow"]) addEventListener(event, () => cells.forEach((cell) => cell.catchUp()));
})();
