// Many dots as one image. That takes milliseconds, where drawing each one as a shape takes seconds.

// The offsets of a disc's pixels, in an image that is `width` wide.
function discOf(diameter, width) {
  const [offsets, middle] = [[], (diameter - 1) / 2];
  const shift = Math.floor(middle);
  for (let y = 0; y < diameter; y++) {
    for (let x = 0; x < diameter; x++) {
      if (Math.hypot(x - middle, y - middle) <= diameter / 2) offsets.push((y - shift) * width + x - shift);
    }
  }
  return Int32Array.from(offsets);
}

// Each of the `layers` has `rows`, their `codes` and a `size`. Later dots cover earlier ones.
function paint(pixels, width, view, points, layers, palette, pixelRatio) {
  const inks = new Uint32Array(Uint8Array.from(palette.flatMap((c) => [...channels(c), 255])).buffer);
  const { left, low, span } = view;
  for (const { rows, codes, size } of layers) {
    const diameter = Math.max(1, Math.round(size * pixelRatio));
    const disc = discOf(diameter, width);
    // The middle of a disc of even width lies between two pixels.
    const lag = diameter % 2 ? 0 : 0.5;
    const [first, last] = [diameter / 2, width - diameter / 2 - 1];
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      const x = ((points[2 * row] - left) / span) * width;
      const y = ((points[2 * row + 1] - low) / span) * width;
      if (!(x >= first && x < last && y >= first && y < last)) continue;
      const centre = Math.floor(y - lag) * width + Math.floor(x - lag);
      const ink = inks[codes ? codes[row] : FADED_CODE];
      for (let pixel = 0; pixel < disc.length; pixel++) pixels[centre + disc[pixel]] = ink;
    }
  }
}
