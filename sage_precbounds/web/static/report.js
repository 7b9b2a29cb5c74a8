// Keeps the page in step with the question in its address, by asking the server for news.
const all = (selector) => [...document.querySelectorAll(selector)];
const switches = all(".switches input");
const sizes = all(".more input[inputmode]");
const LISTS = ["claim", "point"];
const listBox = (key) => document.querySelector(`.more [name=${key}]`);
const question = () => new URLSearchParams(location.hash.slice(1));
let round = 0; // The answer to an earlier round is dropped.
let inherited = new Set(); // The claims and points that came from another equation.
let returned = {}; // For each list, the refused text that was put back in its box.

function showState(text, { left = 0, parts = 0, cancelled = 0, stopped = 0 } = {}) {
  element("progress").hidden = !text;
  element("state").textContent = text;
  element("cancel").hidden = !left;
  element("resume").hidden = left || !(cancelled || stopped);
  const bar = document.querySelector("progress");
  Object.assign(bar, { hidden: !left, max: parts || 1, value: parts - left });
  document.body.dataset.state = left ? "working" : "idle";
}

// Put exactly these children in a parent, and leave alone those that are in place.
function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, i) => {
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
  });
}

function showTitle(name) {
  element("name").textContent = name ?? "Report";
  const text = (question().get("equation") ?? "").replace(/\s+/g, " ").trim();
  document.title = name ?? ((text.length > 60 ? `${text.slice(0, 60)}…` : text) || "Report");
}

// No result stays as if it were the answer. The box at fault stays, with the message beside it.
function showError(news) {
  for (const rows of all(".rows")) rows.replaceChildren();
  const form = document.querySelector(`.more [name="${news.box}"]`)?.form;
  for (const section of all("#sections section")) section.hidden = !section.contains(form ?? null);
  for (const other of all(".more")) other.hidden = other !== form;
  if (form) form.querySelector(".fault").textContent = news.error;
  showTitle();
  showState(form ? "" : news.error, news);
}

function showNews(news, shown) {
  const row = ({ key, html }) => {
    const fresh = shown.get(key) ?? fromHtml(html);
    // A Lean file joins the row that is shown, so that what is unfolded there stays so.
    const found = shown.get(key.replace(/-lean$/, "")) ?? fresh;
    if (found !== fresh) found.querySelector(".extras").append(fresh.querySelector("button.lean"));
    found.dataset.key = key;
    return found;
  };
  const sections = news.sections.map(([key, rows]) => {
    const section = element(`section-${key}`);
    arrange(section.querySelector(".rows"), rows.map(row));
    section.hidden = !rows.length;
    return section;
  });
  arrange(element("sections"), sections);
  for (const form of all(".more")) {
    form.hidden = !news.is_read || (news.kind === "number" && !form.matches(".any"));
  }
  document.querySelector(".switches").hidden = news.kind === "number";
  showTitle(news.name);
  const working = news.is_read ? `${news.parts - news.left} of ${news.parts} parts` : "Reading";
  const idle = news.cancelled ? "Cancelled" : news.stopped ? "Some parts were stopped" : "";
  showState(news.left ? working : idle, news);
}

function without(asked, key, unwanted) {
  const kept = asked.getAll(key).filter((text) => !unwanted.includes(text));
  asked.delete(key);
  for (const text of kept) asked.append(key, text);
}

// A refused text goes back to its box, unless it was meant for another equation: then it goes.
function handleRefusals(refused) {
  const asked = question();
  for (const key of LISTS) {
    without(asked, key, refused[key].filter((text) => inherited.has(text)));
    const text = refused[key].findLast((text) => !inherited.has(text));
    if (text !== undefined && text !== returned[key] && !listBox(key).value) {
      listBox(key).value = returned[key] = text;
    }
  }
  if (asked.size === question().size) return false;
  history.replaceState(null, "", `#${asked}`);
  showLists();
  return true;
}

async function ask(action) {
  const [mine, asked] = [++round, question()];
  const shown = new Map(all(".rows > *").map((row) => [row.dataset.key, row]));
  document.body.dataset.state = "working";
  const news = await post({
    ...Object.fromEntries(asked),
    points: asked.getAll("point"),
    claims: asked.getAll("claim"),
    shown: [...shown.keys()].join(" "),
    tab: TAB,
    action,
  });
  if (mine !== round) return;
  for (const fault of all(".fault")) fault.textContent = "";
  if (news.error) return showError(news);
  if (handleRefusals(news.refused)) return ask();
  showNews(news, shown);
  if (news.left) setTimeout(() => mine === round && ask(), news.is_read ? 250 : 80);
}

// The first clause of a question, which is the equation without its values.
const heart = (text) => text.replace(/\s/g, "").split(/[,;](?![^()]*\))/)[0];

// Whichever button is pressed, the equation and the settings are taken as they stand.
function change(edit = () => {}) {
  const asked = question();
  const before = asked.get("equation") ?? "";
  asked.set("equation", equationBox.value);
  if (before !== equationBox.value) inherited = new Set(LISTS.flatMap((key) => asked.getAll(key)));
  for (const box of switches) {
    // A box that was ticked for another equation says nothing of this one.
    const isStale = asked.has(box.name) && heart(before) !== heart(equationBox.value);
    if (box.checked && !isStale) asked.set(box.name, "on");
    else asked.delete(box.name);
  }
  for (const input of sizes) {
    if (input.value.trim() === input.defaultValue) asked.delete(input.name);
    else asked.set(input.name, input.value.trim());
  }
  edit(asked);
  if (`${asked}` === `${question()}`) follow("resume");
  else location.hash = asked;
}

function showLists() {
  for (const key of LISTS) {
    const buttons = question().getAll(key).map((text) => {
      const button = Object.assign(document.createElement("button"), { type: "button" });
      Object.assign(button, { textContent: `${text} ×`, title: "Remove" });
      button.addEventListener("click", () => {
        if (listBox(key).value === text) listBox(key).value = returned[key] = "";
        change((asked) => without(asked, key, [text]));
      });
      return button;
    });
    listBox(key).form.querySelector(".asked").replaceChildren(...buttons);
  }
}

function follow(action) {
  const asked = question();
  equationBox.value = asked.get("equation") ?? "";
  for (const box of switches) box.checked = Boolean(asked.get(box.name));
  for (const input of sizes) input.value = asked.get(input.name) ?? input.defaultValue;
  endPreview();
  showLists();
  ask(action);
}

for (const form of [pasteForm, ...all(".more")]) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const box = form.querySelector(".wide input");
    change((asked) => {
      if (!box) return;
      without(asked, box.name, [box.value, returned[box.name]]);
      asked.append(box.name, box.value);
      inherited.delete(box.value);
      box.value = returned[box.name] = "";
    });
  });
}
for (const input of sizes) {
  const twins = sizes.filter((other) => other.name === input.name);
  input.addEventListener("input", () => twins.forEach((twin) => (twin.value = input.value)));
}
for (const box of switches) box.addEventListener("change", () => change());
element("cancel").addEventListener("click", () => ask("cancel"));
element("resume").addEventListener("click", () => ask("resume"));
addEventListener("hashchange", () => follow());
addEventListener("pageshow", () => follow("resume"));
