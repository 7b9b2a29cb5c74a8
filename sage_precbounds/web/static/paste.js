// The box for the question, which goes into the fragment of the address as plain text.
// While it is edited, the line under it shows how the text is read.
const element = (id) => document.getElementById(id);
const pasteForm = element("paste");
const equationBox = element("equation");
const TAB = Math.random().toString(36).slice(2);
let typing = 0; // The reading of an earlier text is dropped.

async function post(request) {
  let response;
  try {
    const headers = { "Content-Type": "application/json" };
    response = await fetch("/news", { method: "POST", headers, body: JSON.stringify(request) });
  } catch {
    return { error: "The server does not answer. Start it again, and resume.", cancelled: 1 };
  }
  return response.json().catch(() => ({ error: `Refused: ${response.statusText}` }));
}

function fromHtml(html) {
  const template = document.createElement("template");
  template.innerHTML = html; // The server has escaped every text in it.
  return template.content.firstElementChild;
}

async function preview(mine) {
  if (mine !== typing) return;
  const news = await post({ equation: equationBox.value, tab: `${TAB} box`, action: "preview" });
  if (mine !== typing) return;
  if (news.left) return setTimeout(preview, 60, mine);
  const rows = news.error ? [] : news.sections.flatMap(([, rows]) => rows);
  element("preview").replaceChildren(...rows.map(({ html }) => fromHtml(html)));
}

function endPreview() {
  typing += 1;
  element("preview").replaceChildren();
}

equationBox.addEventListener("input", () =>
  equationBox.value.trim() ? setTimeout(preview, 350, ++typing) : endPreview(),
);

equationBox.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey) {
    event.preventDefault();
    pasteForm.requestSubmit();
  }
});

pasteForm.addEventListener("submit", (event) => {
  event.preventDefault();
  if (location.pathname === "/report") return;
  location.assign(`/report#${new URLSearchParams(new FormData(pasteForm))}`);
});

addEventListener("pagehide", () =>
  fetch("/leave", { method: "POST", body: TAB, keepalive: true }).catch(() => {}),
);
