// Searching the index, and copying commands. The pages can be read without either.

const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function offerSearch(box) {
  const status = document.querySelector("[role=status]");
  const cards = Array.from(document.querySelectorAll(".shelf > li"), (card) => ({
    card,
    text: fold(`${card.textContent} ${card.dataset.words}`),
  }));

  function search() {
    // Without their endings, "buses" and "timers" find "bus" and "timer".
    const words = (fold(box.value).match(/[\p{L}\p{N}]+/gu) ?? []).map((word) =>
      word.replace(/(?<=...)e?s$/, ""),
    );
    const scores = cards.map(({ text }) => words.filter((word) => text.includes(word)).length);
    // Those with the most of the words are shown, so one stray word spoils nothing.
    const best = scores.reduce((a, b) => Math.max(a, b), Math.ceil(words.length / 2));
    cards.forEach(({ card }, at) => (card.hidden = scores[at] < best));
    const found = scores.filter((score) => score === best).length;
    status.textContent = `${found || "No"} package${found === 1 ? "" : "s"}`;
  }
  box.hidden = false;
  box.addEventListener("input", search);
}

function offerCopy(command) {
  const text = command.textContent;
  const button = command.appendChild(document.createElement("button"));
  button.textContent = "Copy";
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
  });
}

document.querySelectorAll("[type=search]").forEach(offerSearch);
if (navigator.clipboard) document.querySelectorAll(".command").forEach(offerCopy);
