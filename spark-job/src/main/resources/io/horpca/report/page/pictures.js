// Heat maps, video frames and photographs.

// The ramps vary in lightness, so they are safe for colour-blind readers.
const VIRIDIS = ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"];
const GREYS = ["#000000", "#ffffff"];
const SIGNED = ["#053061", "#4393c3", "#d9d9d9", "#e08214", "#7f3b08"];
const CLOUD = "#c9ced6";

const decode = (encoded) => Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));

// A pixel without a value takes the colour `blank`, and stays clear where no repair has one.
function paint(canvas, picture, levels, ramp, blank, isVoid) {
  const pixels = picture.width * picture.height;
  const channels = levels.length / pixels;
  const colours = Array.from({ length: 256 }, (_, level) =>
      echarts.color.parse(level ? echarts.color.lerp((level - 1) / 254, ramp) : blank));
  const image = new ImageData(picture.width, picture.height);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const own = levels.subarray(pixel * channels, (pixel + 1) * channels);
    const colour = own.includes(0) ? colours[0] : channels === 1 ? colours[own[0]] : own;
    const opacity = own.includes(0) && isVoid(pixel) ? 0 : 255;
    image.data.set([colour[0], colour[1], colour[2], opacity], 4 * pixel);
  }
  Object.assign(canvas, { width: picture.width, height: picture.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  canvas.style.aspectRatio = Math.max(0.4, Math.min(6, picture.plane.aspect));
}

function drawPanel(panels, picture, isVoid, { title, levels, ramp, range, blank, blankName }) {
  const panel = add(panels, "div", "panel");
  const addSide = (style, side) => {
    const labels = add(panel, "div", `side ${style}`);
    [side.start, side.name, side.end].forEach((text) => add(labels, "span", "", text));
  };
  add(panel, "b", "", title);
  addSide("down", picture.plane.down);
  const canvas = add(panel, "canvas", "");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", title);
  paint(canvas, picture, levels, ramp, blank, isVoid);
  addSide("across", picture.plane.across);
  const key = add(panel, "div", "key");
  add(key, "span", "", range.length ? range[0] : "None here");
  if (range.length) {
    add(key, "i", "").style.background = `linear-gradient(to right, ${ramp})`;
    add(key, "span", "", range[1]);
  }
  if (blankName) {
    add(key, "i", "swatch").style.background = blank;
    add(key, "span", "", blankName);
  }
}

// SliceImage.java
function drawPicture(figure, picture) {
  const [input, repaired, outliers] = [picture.input, picture.repaired, picture.outliers].map(decode);
  const isVoid = (pixel) => !repaired[pixel * repaired.length / outliers.length];
  const gaps = input.some((level, i) => !level && repaired[i]);
  const values = { ramp: picture.video ? GREYS : VIRIDIS, range: picture.range,
                   blank: picture.video ? "#cc79a7" : CLOUD };
  const panels = add(figure, "div", "panels");
  [
    { ...values, title: "Input", levels: input, blankName: gaps && "missing" },
    { ...values, title: "Repaired", levels: repaired },
    { title: "Outliers, by how far they are off", levels: outliers, ramp: SIGNED,
      range: picture.outlierRange, blank: "#eef1f4" },
  ].slice(0, figure.classList.contains("pair") ? 2 : 3).forEach((panel) => drawPanel(panels, picture, isVoid, panel));
}

// RecordingReport.Photo
function drawPhoto(figure, { jpeg, box }) {
  const frame = add(figure, "div", "frame");
  const image = add(frame, "img", "");
  Object.assign(image, { src: `data:image/jpeg;base64,${jpeg}`, alt: figure.querySelector("b").textContent });
  if (box.length) {
    const [top, left, height, width] = box.map(percent);
    Object.assign(add(frame, "i", "").style, { top, left, height, width });
  }
}
