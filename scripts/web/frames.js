/*
 * The state of every frame at any moment, found by playing the events. Copies of the state are kept
 * at intervals, so that a jump to any moment plays only a few thousand.
 */

const State = { RESERVED: 0, FREE: 1, KERNEL: 2, IN_USE: 3, MODIFIED: 4, FREE_LIST: 5 };
const STATE_NAMES = ["not RAM for us", "free", "kernel", "in use", "modified list", "free list"];
/* What a FRAMES record says, by its number: enum frame_class in kernel/trace.c. */
const FRAME_CLASSES = [State.RESERVED, State.FREE, State.KERNEL];
const NO_PAGE = 0;

const ARRIVALS = [
  Kind.ZERO_FILL,
  Kind.FILE_IN,
  Kind.SWAP_IN,
  Kind.COPY_ON_WRITE,
  Kind.READ_AHEAD,
  Kind.CACHE_FILL,
];
/* The state in which an event leaves its frame. */
const STATE_AFTER = new Map([
  ...ARRIVALS.map((kind) => [kind, State.IN_USE]),
  [Kind.RECLAIM, State.IN_USE],
  [Kind.EVICT_CLEAN, State.FREE_LIST],
  [Kind.EVICT_DIRTY, State.MODIFIED],
  [Kind.CLEANED, State.FREE_LIST],
  [Kind.REUSE, State.FREE],
  [Kind.RELEASE, State.FREE],
]);

class Frames {
  constructor(trace) {
    this.trace = trace;
    this.pages = [null]; /* each is an address of a process, or else one stay in the page cache */
    this.pageOf = new Uint32Array(trace.count); /* that each record is about */
    this.identifyPages();

    this.position = 0; /* records played */
    this.state = new Uint8Array(trace.frames);
    this.tenant = new Uint32Array(trace.frames);
    this.hands = { front: 0, back: 0 };
    this.interval = Math.max(8192, 2 * trace.frames);
    this.copies = [];
    for (let start = 0; start <= trace.count; start += this.interval) {
      this.playTo(start);
      this.copies.push([this.state.slice(), this.tenant.slice(), this.hands]);
    }
  }

  /* An event that does not name its page is about the one that its frame holds. */
  identifyPages() {
    const { trace, pages } = this;
    const known = new Map();
    const tenant = new Uint32Array(trace.frames);
    const pageAt = (pid, address) => {
      const key = pid * 2 ** 20 + Math.floor(address / PAGE_BYTES);
      if (!known.has(key))
        known.set(key, pages.push({ pid, address: address - (address % PAGE_BYTES) }) - 1);
      return known.get(key);
    };
    for (let i = 0; i < trace.count; i++) {
      const [kind, frame, address] = [trace.kind[i], trace.frame[i], trace.address[i]];
      if (kind === Kind.FAULT || kind === Kind.ZERO_PAGE) {
        this.pageOf[i] = pageAt(trace.pid[i], address);
      } else if (kind === Kind.MOVE) {
        this.pageOf[i] = tenant[frame] = tenant[address / PAGE_BYTES];
      } else if (STATE_AFTER.has(kind) || kind === Kind.WRITE || kind === Kind.DISK_ERROR) {
        if (trace.pid[i] && address) {
          tenant[frame] = pageAt(trace.pid[i], address);
        } else if (ARRIVALS.includes(kind) || pages[tenant[frame]]?.frame !== frame) {
          tenant[frame] = pages.push({ pid: 0 }) - 1; /* new, or left behind by a copy on write */
        }
        this.pageOf[i] = tenant[frame];
      }
      if (this.pageOf[i] && kind !== Kind.FAULT) pages[this.pageOf[i]].frame = frame;
    }
  }

  playTo(position) {
    const { trace, state, tenant } = this;
    for (let i = this.position; i < position; i++) {
      const kind = trace.kind[i];
      const frame = trace.frame[i];
      const after = STATE_AFTER.get(kind);
      if (after !== undefined) {
        state[frame] = after;
        tenant[frame] = after === State.FREE ? NO_PAGE : this.pageOf[i];
      } else if (kind === Kind.MOVE) {
        const from = trace.address[i] / PAGE_BYTES;
        [state[frame], tenant[frame]] = [state[from], tenant[from]];
        [state[from], tenant[from]] = [State.FREE, NO_PAGE];
      } else if (kind === Kind.HANDS) {
        this.hands = { front: trace.address[i], back: frame };
      } else if (kind === Kind.FRAMES) {
        this.reclassify(frame, trace.address[i], FRAME_CLASSES[trace.pid[i]]);
      }
    }
    this.position = position;
  }

  /* The kernel's own frames are sampled, so one that it gave up may hold a page by now. */
  reclassify(first, count, state) {
    for (let frame = first; frame < Math.min(first + count, this.trace.frames); frame++) {
      if (state === State.FREE && this.tenant[frame]) continue;
      this.state[frame] = state;
      this.tenant[frame] = NO_PAGE;
    }
  }

  seek(position) {
    const index = Math.floor(position / this.interval);
    if (position < this.position || index * this.interval > this.position) {
      const [state, tenant, hands] = this.copies[index];
      this.state.set(state);
      this.tenant.set(tenant);
      this.hands = hands;
      this.position = index * this.interval;
    }
    this.playTo(position);
  }

  colourOf(frame) {
    const pid = this.pages[this.tenant[frame]]?.pid;
    return pid ? this.trace.process(pid).colour : Colour.grey;
  }

  describePage(page) {
    const { pid, address } = this.pages[page];
    if (!pid) return "a cached or shared page";
    const what = address < USER_END ? `page ${hex(address)}` : "a page table";
    return `${what} of ${this.trace.process(pid).label}`;
  }

  describe(frame) {
    const page = this.tenant[frame];
    const holds = page ? `, ${this.describePage(page)}` : "";
    return `frame ${frame}: ${STATE_NAMES[this.state[frame]]}${holds}`;
  }
}
