// The copy button leaves out the comments beside a command, because zsh would take them for arguments.
// _config.yml names this class in copybutton_exclude.
document.addEventListener("DOMContentLoaded", () => {
  for (const comment of document.querySelectorAll(".highlight-sh .c1")) comment.classList.add("not-copied");
});
