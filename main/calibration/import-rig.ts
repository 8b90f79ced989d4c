import { importHorus } from '../../app/calibration/horus.ts';
import { unturnRig } from '../../app/calibration/unturn-rig.ts';
import type { DeviceSettings } from '../../app/devices/settings.ts';
import { parseJson, parseStored } from '../../app/formats/json.ts';
import { type Rig, rigSchema } from '../../app/scan/rig.ts';

/** A rig.json as it is, or a Horus file brought round to the way that this station turns its camera's pictures. */
export function importRig(bytes: Uint8Array, name: string, { camera }: DeviceSettings): Rig {
  const format = (parseJson(bytes, name) as { format?: unknown } | null)?.format;
  if (format === 'turnstone-rig') return parseStored(bytes, name, rigSchema);
  const rotation = camera.kind === 'webcam' ? camera.rotation : 0;
  const backToCamera = {
    transposed: rotation % 180 !== 0,
    flipX: rotation >= 180,
    flipY: rotation === 90 || rotation === 180,
  };
  return unturnRig(importHorus(bytes, name).unturned, backToCamera);
}
