import { InputError } from '../../errors.ts';
import { quote, textLines } from '../text.ts';
import { FIELD, PointCollector, type PointFile } from './point-collector.ts';
import { numberInWord, wordsOf } from './scalars.ts';

export function readObj(bytes: Uint8Array): PointFile {
  let collector: PointCollector | undefined;
  let line = 0;
  let continued = '';
  for (const text of textLines(bytes)) {
    line++;
    if (text.endsWith('\\')) {
      continued += `${text.slice(0, -1)} `;
      continue;
    }
    const words = wordsOf((continued + text).replace(/#.*/, ''));
    continued = '';
    if (words[0] === 'v') {
      const coloured = words.length >= 7;
      collector ??= new PointCollector(coloured ? [FIELD.red, FIELD.green, FIELD.blue] : []);
      for (let k = 0; k < (coloured ? 6 : 3); k++) collector.row[k] = numberInWord(words[k + 1], line);
      if (coloured && Math.max(collector.row[3], collector.row[4], collector.row[5]) <= 1)
        for (let k = 3; k < 6; k++) collector.row[k] *= 255;
      collector.addPoint();
    } else if (words[0] === 'f') {
      collector ??= new PointCollector();
      const { count } = collector;
      const indexOf = (word: string): number => {
        const index = Number(word.split('/', 1)[0]);
        if (!Number.isInteger(index) || index === 0 || index < -count)
          throw new InputError(`line ${line} has ${quote(word)} where a point's number belongs`);
        return index < 0 ? count + index : index - 1;
      };
      collector.addFace(words.slice(1).map(indexOf));
    }
  }
  return (collector ?? new PointCollector()).finish();
}
