/* One page's life, in words. */

const STORY_LINES = 80; /* shown at once, around the present */

const TELLINGS = new Map([
  [Kind.FAULT, () => "A touch traps."],
  [Kind.ZERO_FILL, (frame) => `Gets frame ${frame}, filled with zeros.`],
  [Kind.ZERO_PAGE, () => "Only read: shares the page of zeros, and needs no frame."],
  [Kind.FILE_IN, (frame) => `Read from its file into frame ${frame}.`],
  [Kind.SWAP_IN, (frame) => `Read from swap into frame ${frame}.`],
  [Kind.RECLAIM, (frame) => `Still in frame ${frame}: no disk needed.`],
  [Kind.COPY_ON_WRITE, (frame) => `Copied to frame ${frame}, to be written to.`],
  [Kind.READ_AHEAD, (frame) => `Fetched ahead of need, in frame ${frame}.`],
  [Kind.CACHE_FILL, (frame) => `Cached in frame ${frame} for read or write.`],
  [Kind.EVICT_CLEAN, () => "Evicted clean, to the free list."],
  [Kind.EVICT_DIRTY, () => "Evicted dirty, to the modified list."],
  [Kind.WRITE, () => "Its write to the disk begins."],
  [Kind.CLEANED, () => "Written; joins the free list."],
  [Kind.REUSE, (frame) => `Loses frame ${frame}; only on disk now.`],
  [Kind.RELEASE, (frame) => `No longer wanted; frame ${frame} is free.`],
  [Kind.MOVE, (frame) => `Moved to frame ${frame} by compaction.`],
  [Kind.DISK_ERROR, () => "The disk reports an error."],
]);

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

class Story {
  /* `goTo` is given a position when a line is clicked. */
  constructor(frames, subject, list, goTo) {
    Object.assign(this, { frames, subject, list, goTo });
    this.choose(NO_PAGE);
  }

  choose(page, instead = "Click a frame to follow the page in it.") {
    this.page = page;
    this.events = [];
    this.frames.pageOf.forEach((each, i) => page && each === page && this.events.push(i));
    this.subject.textContent = page
      ? `${this.frames.describePage(page)}: ${number(this.events.length)} events`
      : instead;
    this.past = -1;
  }

  /* The frame that holds the page now, or -1. */
  frame() {
    const { trace, tenant, position } = this.frames;
    const latest = this.events.findLast((i) => i < position && trace.kind[i] !== Kind.FAULT);
    return tenant[trace.frame[latest]] === this.page ? trace.frame[latest] : -1;
  }

  line(event, tense) {
    const { trace } = this.frames;
    const button = document.createElement("button");
    button.className = tense;
    button.append(
      element("span", `${trace.time[event].toFixed(3)} s`),
      element("span", TELLINGS.get(trace.kind[event])(trace.frame[event])),
    );
    button.onclick = () => this.goTo(event + 1);
    const item = document.createElement("li");
    item.append(button);
    return item;
  }

  show() {
    const { events, list } = this;
    const past = countWhile(events.length, (i) => events[i] < this.frames.position);
    if (past === this.past) return;
    this.past = past;
    const first = Math.max(0, past - STORY_LINES / 2);
    const hadFocus = list.contains(document.activeElement);
    list.replaceChildren(
      ...events
        .slice(first, first + STORY_LINES)
        .map((event, i) =>
          this.line(event, first + i >= past ? "future" : first + i === past - 1 ? "present" : ""),
        ),
    );
    const present = list.querySelector(".present");
    list.scrollTop = present ? present.offsetTop - list.clientHeight / 2 : 0;
    if (hadFocus) present?.focus({ preventScroll: true });
  }
}
