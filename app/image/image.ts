/** Eight bits a channel, rows from the top, channels interleaved (grey, or red, green, blue). */
export interface Image {
  width: number;
  height: number;
  channels: 1 | 3;
  data: Uint8Array;
  /** Present when each pixel is the average of this many by this many in the file. */
  reducedBy?: number;
}

export function toGrey(image: Image): Image {
  if (image.channels === 1) return image;
  const { width, height, data } = image;
  const grey = new Uint8Array(width * height);
  for (let i = 0; i < grey.length; i++)
    grey[i] = (77 * data[3 * i] + 150 * data[3 * i + 1] + 29 * data[3 * i + 2] + 128) >> 8;
  return { width, height, channels: 1, data: grey };
}
