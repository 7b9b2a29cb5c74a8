// Keeps the page in step with the question in its address, by asking the server for news.
const SIZES = ["terms", "order", "digits"];
const element = (id) => document.getElementById(id);
const switches = document.querySelectorAll(".switches input");
const question = () => new URLSearchParams(location.hash.slice(1));
let round = 0; // The answer to an earlier round is dropped.

function showState(text, { left = 0, parts = 0, cancelled = 0 } = {}) {
  element("progress").hidden = !text;
  element("state").textContent = text;
  element("cancel").hidden = !left;
  element("resume").hidden = left || !cancelled;
  const bar = document.querySelector("progress");
  Object.assign(bar, { hidden: !left, max: parts || 1, value: parts - left });
}

// Put exactly these children in a parent, and leave alone those that are in place.
function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, i) => {
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
  });
}

function showNews(news, shown) {
  const row = ({ key, html }) => {
    if (shown.has(key)) return shown.get(key);
    const template = document.createElement("template");
    template.innerHTML = html; // The server has escaped every text in it.
    template.content.firstElementChild.dataset.key = key;
    return template.content.firstElementChild;
  };
  const sections = news.sections.map(([key, rows]) => {
    const section = element(`section-${key}`);
    arrange(section.querySelector(".rows"), rows.map(row));
    section.hidden = !rows.length;
    return section;
  });
  arrange(element("sections"), sections);
  for (const form of document.querySelectorAll(".more")) form.hidden = !news.is_read;
  document.title = element("name").textContent = news.name ?? "Report";
  const working = news.is_read ? `${news.parts - news.left} of ${news.parts} parts` : "Reading";
  showState(news.left ? working : news.cancelled ? "Cancelled" : "", news);
  document.body.dataset.state = news.left ? "working" : "idle";
}

async function ask(action) {
  const [mine, asked] = [++round, question()];
  const rows = document.querySelectorAll(".rows > *");
  const shown = new Map([...rows].map((row) => [row.dataset.key, row]));
  document.body.dataset.state = "working";
  let news;
  try {
    const response = await fetch("/news", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({
        ...Object.fromEntries(asked),
        points: asked.getAll("point"),
        claims: asked.getAll("claim"),
        shown: [...shown.keys()].join(" "),
        action,
      }),
    });
    news = await response.json().catch(() => ({ error: `Refused: ${response.statusText}` }));
  } catch {
    news = { error: "The server does not answer. Start it again, and resume.", cancelled: 1 };
  }
  if (mine !== round) return;
  if (news.error) {
    showState(news.error, news);
    document.body.dataset.state = "idle";
    return;
  }
  showNews(news, shown);
  if (news.left) setTimeout(() => mine === round && ask(), news.is_read ? 250 : 80);
}

function change(edit) {
  const asked = question();
  edit(asked);
  location.hash = asked;
}

function removeButton(key, text) {
  const button = Object.assign(document.createElement("button"), { type: "button" });
  Object.assign(button, { textContent: `${text} ×`, title: "Remove" });
  button.addEventListener("click", () =>
    change((asked) => {
      const others = asked.getAll(key).filter((other) => other !== text);
      asked.delete(key);
      for (const other of others) asked.append(key, other);
    }),
  );
  return button;
}

function follow(action) {
  const asked = question();
  equationBox.value = asked.get("equation") ?? "";
  for (const box of switches) box.checked = Boolean(asked.get(box.name));
  for (const input of document.querySelectorAll(".more input[type=number]")) {
    input.value = asked.get(input.name) ?? input.defaultValue;
  }
  for (const list of document.querySelectorAll(".asked")) {
    const key = list.dataset.key;
    list.replaceChildren(...asked.getAll(key).map((text) => removeButton(key, text)));
  }
  ask(action);
}

for (const form of document.querySelectorAll(".more")) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    change((asked) => {
      for (const [key, text] of new FormData(form)) {
        if (SIZES.includes(key)) asked.set(key, Number(text));
        else if (!asked.getAll(key).includes(text)) asked.append(key, text);
      }
    });
    form.querySelector(".wide") && form.reset();
  });
}
for (const box of switches) {
  box.addEventListener("change", () =>
    change((asked) => {
      asked.set("equation", equationBox.value);
      if (box.checked) asked.set(box.name, "on");
      else asked.delete(box.name);
    }),
  );
}
element("cancel").addEventListener("click", () => ask("cancel"));
element("resume").addEventListener("click", () => ask("resume"));
addEventListener("hashchange", () => follow());
follow("resume");
