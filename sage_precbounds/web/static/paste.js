// The box for an equation. The question goes into the fragment of the address, as plain text.
const pasteForm = document.getElementById("paste");
const equationBox = document.getElementById("equation");

pasteForm.addEventListener("submit", (event) => {
  event.preventDefault();
  location.assign(`/report#${new URLSearchParams(new FormData(pasteForm))}`);
});

equationBox.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey) {
    event.preventDefault();
    pasteForm.requestSubmit();
  }
});
