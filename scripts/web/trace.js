/* The records as columns of numbers, and what one pass over them tells about each process. */

const about = JSON.parse(document.getElementById("about").textContent);
const Kind = about.kinds;
const RECORD_BYTES = 16;
const PAGE_BYTES = 4096;
const PAGES_PER_MIB = 256;
const USER_END = 0xc0000000;
const MAX_FRAMES = 2 ** 18;
const CLOCK_WRAP = 2 ** 32; /* microseconds */

/* Okabe and Ito's colours, which the colour-blind can tell apart. */
const Colour = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  purple: "#cc79a7",
  sky: "#56b4e9",
  vermilion: "#d55e00",
  yellow: "#f0e442",
  grey: "#9aa1a9",
  ink: "#1b1f24",
};
const PROCESS_COLOURS = [
  Colour.blue,
  Colour.orange,
  Colour.green,
  Colour.purple,
  Colour.sky,
  Colour.vermilion,
  Colour.yellow,
];

const number = (value) => Math.round(value).toLocaleString("en-US");
const hex = (value) => `0x${value.toString(16).padStart(8, "0")}`;

/* Returns how many of the first `count` indices pass a test that those at the start pass. */
function countWhile(count, test) {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

async function unpackRecords() {
  const text = atob(document.getElementById("records").textContent);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("gzip"));
  return new DataView(await new Response(stream).arrayBuffer());
}

class Trace {
  constructor(bytes) {
    this.count = bytes.byteLength / RECORD_BYTES;
    this.time = new Float64Array(this.count); /* seconds from the first record */
    this.kind = new Uint16Array(this.count);
    this.pid = new Uint16Array(this.count);
    this.address = new Uint32Array(this.count);
    this.frame = new Uint32Array(this.count);
    this.readColumns(bytes);
    this.duration = Math.max(this.time[this.count - 1], 0.001);
    this.frames = Math.max(1, Math.min(this.frame[0], MAX_FRAMES));
    this.processes = new Map();
    this.readProcesses(bytes);
    this.chooseProminent();
  }

  readColumns(bytes) {
    let before = bytes.getUint32(0, true);
    let elapsed = 0;
    for (let i = 0, at = 0; i < this.count; i++, at += RECORD_BYTES) {
      const stamp = bytes.getUint32(at, true);
      elapsed += (stamp - before + CLOCK_WRAP) % CLOCK_WRAP;
      before = stamp;
      this.time[i] = elapsed / 1e6;
      this.kind[i] = bytes.getUint16(at + 4, true);
      this.pid[i] = bytes.getUint16(at + 6, true);
      this.address[i] = bytes.getUint32(at + 8, true);
      this.frame[i] = bytes.getUint32(at + 12, true);
    }
  }

  process(pid) {
    if (!this.processes.has(pid)) {
      this.processes.set(pid, {
        pid,
        label: `process ${pid}`,
        colour: Colour.grey,
        faults: 0,
        born: Infinity,
        ended: this.duration,
        workingSet: [],
        suspensions: [],
      });
    }
    return this.processes.get(pid);
  }

  readProcesses(bytes) {
    const textAt = (i) => new Uint8Array(bytes.buffer, i * RECORD_BYTES + 8, 8);
    for (let i = 1; i < this.count; i++) {
      const kind = this.kind[i];
      if (!this.pid[i] || kind === Kind.FRAMES || kind === Kind.THRESHOLDS) continue;
      const process = this.process(this.pid[i]);
      const time = this.time[i];
      process.born = Math.min(process.born, time);
      if (kind === Kind.FAULT) {
        process.faults++;
      } else if (kind === Kind.NAME_TAIL) {
        const name = new TextDecoder().decode(Uint8Array.of(...textAt(i - 1), ...textAt(i)));
        process.label = `${name.split("\0")[0]} (${process.pid})`;
      } else if (kind === Kind.WORKING_SET) {
        process.workingSet.push([time, this.frame[i] / PAGES_PER_MIB]);
      } else if (kind === Kind.SUSPEND) {
        process.suspensions.push({ from: time, to: Infinity });
      } else if (kind === Kind.RESUME && process.suspensions.length) {
        process.suspensions.at(-1).to = time;
      } else if (kind === Kind.EXIT) {
        process.ended = time;
      }
    }
  }

  /* The processes that fault most get a colour and a lane each. The rest are grey. */
  chooseProminent() {
    const busiest = [...this.processes.values()].sort((a, b) => b.faults - a.faults);
    this.prominent = busiest
      .slice(0, PROCESS_COLOURS.length)
      .filter((process) => process.faults * 20 >= busiest[0].faults || process.suspensions.length)
      .sort((a, b) => a.pid - b.pid);
    this.prominent.forEach((process, i) => {
      process.colour = PROCESS_COLOURS[i];
    });
  }

  /* The indices of all records of these kinds. */
  select(...kinds) {
    const wanted = new Uint8Array(2 ** 16);
    for (const kind of kinds) wanted[kind] = 1;
    const found = [];
    for (let i = 0; i < this.count; i++) if (wanted[this.kind[i]]) found.push(i);
    return Uint32Array.from(found);
  }

  /* How many records lie at or before a moment. */
  positionAt(time) {
    return countWhile(this.count, (i) => this.time[i] <= time);
  }
}
