/* Draws the frames. Colour says whose a page is; its state has a shape, and needs no colour. */

const MAP_HEIGHT = 300;
const EMPTY = "#edf0f2";

/* Sizes a canvas in CSS pixels, at the screen's own resolution, and returns its cleared context. */
function prepareCanvas(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  return pen;
}

function fillPolygon(pen, ...points) {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  pen.fill();
}

/* The pixels of a cell that show a state, as offsets in a picture `stride` pixels wide. */
function shapeOf(state, cell, stride) {
  const side = cell > 3 ? cell - 1 : cell;
  const margin = state === State.FREE_LIST && side > 2 ? Math.round(side * 0.28) : 0;
  const offsets = [];
  for (let y = margin; y < side - margin && state !== State.RESERVED; y++) {
    const end = state === State.MODIFIED ? y + 1 : side - margin;
    for (let x = margin; x < end; x++) offsets.push(y * stride + x);
  }
  return offsets;
}

/* Pixels that are set one by one, which is far quicker than filling a path for each frame. */
class Mosaic {
  constructor(cell, width, height) {
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.shapes = Object.values(State).map((state) => shapeOf(state, cell, width));
    this.canvas = Object.assign(document.createElement("canvas"), { width, height });
    this.inks = new Map();
  }

  ink(colour) {
    if (!this.inks.has(colour)) {
      const bytes = Uint8Array.from(`${colour}ff`.match(/\w\w/g), (pair) => parseInt(pair, 16));
      this.inks.set(colour, new Uint32Array(bytes.buffer)[0]);
    }
    return this.inks.get(colour);
  }

  place(state, colour, x, y) {
    const corner = y * this.image.width + x;
    const ink = this.ink(colour);
    for (const offset of this.shapes[state]) this.pixels[corner + offset] = ink;
  }

  /* Returns a canvas with what has been placed, and starts afresh. */
  finish() {
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    this.pixels.fill(0);
    return this.canvas;
  }
}

function colourFor(state, owner) {
  return state === State.FREE ? EMPTY : state === State.KERNEL ? "#3a4047" : owner;
}

class FrameMap {
  constructor(frames, canvas) {
    this.frames = frames;
    this.canvas = canvas;
  }

  layOut(width) {
    const count = this.frames.trace.frames;
    this.cell = Math.max(1, Math.min(20, Math.round(Math.sqrt((width * MAP_HEIGHT) / count))));
    this.columns = Math.max(1, Math.floor(width / this.cell));
    this.width = width;
    this.height = Math.ceil(count / this.columns) * this.cell;
    this.pen = prepareCanvas(this.canvas, width, this.height);
    this.pen.imageSmoothingEnabled = false;
    this.mosaic = new Mosaic(this.cell, this.columns * this.cell, this.height);
  }

  corner(frame) {
    return [(frame % this.columns) * this.cell, Math.floor(frame / this.columns) * this.cell];
  }

  /* The frame under a point, or -1. */
  frameAt(x, y) {
    const column = Math.floor(x / this.cell);
    const frame = Math.floor(y / this.cell) * this.columns + column;
    return column < this.columns && frame >= 0 && frame < this.frames.trace.frames ? frame : -1;
  }

  draw(chosenFrame) {
    const { pen, frames, cell } = this;
    pen.clearRect(0, 0, this.width, this.height);
    for (let frame = 0; frame < frames.trace.frames; frame++) {
      const state = frames.state[frame];
      this.mosaic.place(
        state,
        colourFor(state, frames.colourOf(frame)),
        (frame % this.columns) * cell,
        Math.floor(frame / this.columns) * cell,
      );
    }
    pen.drawImage(this.mosaic.finish(), 0, 0);
    if (chosenFrame >= 0) {
      const [x, y] = this.corner(chosenFrame);
      for (const [colour, width] of [
        ["#fff", 5],
        ["#000", 2],
      ]) {
        pen.strokeStyle = colour;
        pen.lineWidth = width;
        pen.strokeRect(x - 2, y - 2, cell + 3, cell + 3);
      }
    }
    this.drawHand(frames.hands.back, "back hand", "#fff", "#000");
    this.drawHand(frames.hands.front, "front hand", "#000", "#fff");
  }

  /* A flag whose point is on the frame. */
  drawHand(frame, label, paper, ink) {
    if (!frame) return;
    const { pen } = this;
    const [x, y] = this.corner(frame).map((value) => value + this.cell / 2);
    const reach = (pen.measureText(label).width + 22) * (x > this.width / 2 ? -1 : 1);
    const top = Math.min(Math.max(y - 9, 1), this.height - 19);
    const neck = x + Math.sign(reach) * 12;
    pen.fillStyle = paper;
    fillPolygon(
      pen,
      [x, y],
      [neck, top],
      [x + reach, top],
      [x + reach, top + 18],
      [neck, top + 18],
    );
    pen.closePath();
    pen.strokeStyle = pen.fillStyle = ink;
    pen.lineWidth = 1.5;
    pen.stroke();
    pen.fillText(label, Math.min(neck, x + reach) + 5, top + 13);
  }
}

function fillLegend(list, trace) {
  const entries = [
    ...trace.prominent.map((process) => [State.IN_USE, process.colour, process.label]),
    [State.IN_USE, Colour.grey, "others, and cache"],
    ...[State.MODIFIED, State.FREE_LIST, State.FREE, State.KERNEL].map((state) => [
      state,
      colourFor(state, "#666e77"),
      STATE_NAMES[state],
    ]),
  ];
  for (const [state, colour, label] of entries) {
    const swatch = new Mosaic(13, 12, 12);
    swatch.place(state, colour, 0, 0);
    list.appendChild(document.createElement("li")).append(swatch.finish(), label);
  }
}
