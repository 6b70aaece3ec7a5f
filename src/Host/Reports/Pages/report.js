"use strict";

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// A long table shows this many of its rows, and more as it is scrolled, since laying out thousands is slow.
const ROWS_AT_A_TIME = 200;

function enliven(box) {
  const body = box.querySelector("tbody"), scroll = box.querySelector(".scroll");
  const heads = [...box.querySelectorAll("thead th")], count = make("span");
  const rows = [...body.rows].map(row => ({ row, cells: [...row.cells].map(cell => cell.textContent) }));
  const order = new Intl.Collator("en", { numeric: true }).compare;
  let words = [], found = rows;

  function more() {
    body.append(...found.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME).map(each => each.row));
  }

  function show() {
    // A number is not searched, or an id such as 06 would be found in most rows.
    found = rows.filter(({ cells }) => words.every(word =>
      cells.some((text, i) => heads[i].className === "text" && plain(text).includes(word))));
    count.textContent = `${found.length.toLocaleString("en")} of ${rows.length.toLocaleString("en")} rows`;
    body.replaceChildren();
    scroll.scrollTop = 0;
    more();
  }

  function sort(head, column) {
    const sign = head.ariaSort === "ascending" ? -1 : 1;
    const number = text => parseFloat(text.replace(/[,<>]/g, "").replace("\u2212", "-"));
    const compare = head.className === "number" ? (a, b) => number(a) - number(b) : order;
    heads.forEach(other => other.removeAttribute("aria-sort"));
    head.ariaSort = sign > 0 ? "ascending" : "descending";
    rows.sort(({ cells: { [column]: a } }, { cells: { [column]: b } }) => !a - !b || sign * compare(a, b) || 0);
    show();
  }

  heads.forEach((head, column) => {
    head.tabIndex = 0;
    head.onclick = () => sort(head, column);
    head.onkeydown = event => { if (event.key === "Enter") sort(head, column); };
  });
  if (box.classList.contains("long")) {
    const input = make("input", { type: "search", placeholder: "Search", ariaLabel: "Search the table" });
    input.oninput = () => {
      words = plain(input.value).split(/\s+/).filter(Boolean);
      show();
    };
    scroll.before(make("label", { className: "search" }, input, count));
    scroll.onscroll = () => { if (scroll.scrollTop + 2 * scroll.clientHeight > scroll.scrollHeight) more(); };
    show();
  }
}

function zoomable(land) {
  const frame = land.ownerSVGElement, view = land.viewBox.baseVal, { width, height } = view;
  const shapes = land.querySelector("g"), border = shapes.getAttribute("stroke-width");
  const within = (value, most) => Math.max(0, Math.min(value, most));

  function look(x, y, zoom) {
    zoom = Math.max(1, Math.min(zoom, 16));
    Object.assign(view, { width: width / zoom, height: height / zoom });
    view.x = within(x - view.width / 2, width - view.width);
    view.y = within(y - view.height / 2, height - view.height);
    if (border) shapes.setAttribute("stroke-width", border / Math.sqrt(zoom));
    land.classList.toggle("zoomed", zoom > 1);
    frame.style.touchAction = zoom > 1 ? "none" : "";
  }

  const move = (dx, dy, by) =>
    look(view.x + view.width / 2 + dx, view.y + view.height / 2 + dy, by * width / view.width);
  const button = (text, ariaLabel, by) => make("button", { ariaLabel, onclick: () => move(0, 0, by) }, text);
  frame.before(make("div", { className: "zoom" }, button("+", "Zoom in", 2), button("\u2212", "Zoom out", 0.5)));
  frame.style.userSelect = "none";
  frame.ondblclick = event => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(shapes.getScreenCTM().inverse());
    look(at.x, at.y, 2 * width / view.width);
  };
  frame.onpointermove = event => {
    const step = view.width / frame.getBoundingClientRect().width;
    if (event.buttons === 1) move(-event.movementX * step, -event.movementY * step, 1);
  };
}

// The browser's own tips are slow to come, and never come on a touch screen.
const tip = document.body.appendChild(make("div", { className: "tip", hidden: true }));

function point({ target, clientX, clientY }) {
  const title = target instanceof SVGGeometryElement ? target.querySelector("title") : null;
  if (title) {
    target.dataset.tip = title.textContent;
    title.remove();
  }

  tip.hidden = !target.dataset?.tip;
  if (tip.hidden) return;
  tip.textContent = target.dataset.tip;
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(clientX + 12, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, clientY - tip.offsetHeight - 12)}px`;
}

document.querySelectorAll(".table").forEach(enliven);
document.querySelectorAll(".land").forEach(zoomable);
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", () => { tip.hidden = true; });
