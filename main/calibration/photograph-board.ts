import { type LiveSighting, ViewPicker } from '../../app/calibration/view-picker.ts';
import { InputError } from '../../app/errors.ts';
import type { Scanner } from '../devices/scanner.ts';
import type { BoardPhotos } from './board-photos.ts';

const SWEEP_DEGREES = 100;
const STOPS = { usual: 11, slowCamera: 6 };
/** Every stop is reached from the same side, so that play in the drive does not enter the angles. */
const RUN_UP_DEGREES = 5;
/** An automatic rig shows its poses once; it would show the same faults for ever. */
const MOST_AUTOMATIC_POSES = 10;

/** Watches the board in the hand, and keeps views of it until there are enough. */
export async function takeViews(
  scanner: Scanner,
  photos: BoardPhotos,
  show: (live: LiveSighting) => void,
): Promise<void> {
  const picker = new ViewPicker();
  await scanner.setLasers([]);
  for (let pose = 0; !picker.enough; pose++) {
    const automatic = scanner.present({ board: photos.board, held: pose });
    if (automatic && pose === MOST_AUTOMATIC_POSES) return;
    const picture = await scanner.grab();
    const file = await photos.write(`held${photos.frames.length}`, picture);
    const size = { width: picture.width, height: picture.height };
    const posed = automatic || scanner.slowCamera;
    const live = picker.consider(await photos.findBoard(file), size, posed);
    if (live.state === 'kept') await photos.keep({ file });
    show(posed ? { ...live, picture: picture.bytes } : live);
  }
}

/** Turns the standing board to and fro, and photographs it at each stop with the lasers off and with each one lit. */
export async function sweepBoard(
  scanner: Scanner,
  photos: BoardPhotos,
  lasers: number[],
  progress: (fraction: number) => void,
): Promise<void> {
  photos.frames = photos.frames.filter((frame) => frame.angle === undefined);
  scanner.present({ board: photos.board });
  await scanner.setLasers([]);
  const { failure } = await photos.findBoard(await photos.write('facing', await scanner.grab()));
  if (failure) throw new InputError(`The board on the disk cannot be used. ${failure.message}`);
  scanner.zero();
  await scanner.turnTo(-SWEEP_DEGREES / 2 - RUN_UP_DEGREES);
  const stops = scanner.slowCamera ? STOPS.slowCamera : STOPS.usual;
  for (let stop = 0; stop < stops; stop++) {
    progress(stop / stops);
    const angle = await scanner.turnTo(SWEEP_DEGREES * (stop / (stops - 1) - 0.5));
    const stem = String(stop).padStart(3, '0');
    await photos.keep({ file: await photos.write(stem, await scanner.grab()), angle });
    for (const laser of lasers) {
      await scanner.setLasers([laser]);
      await photos.keep({
        file: await photos.write(`${stem}-laser${laser}`, await scanner.grab({ dim: true })),
        angle,
        laser,
      });
    }
    await scanner.setLasers([]);
  }
  await scanner.turnTo(0);
}
