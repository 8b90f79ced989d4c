import { strToU8, zipSync } from 'fflate';
import { farOrigin, relativeTo } from '../../geometry/far-origin.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import { decimal, escapeMarkup, TextWriter } from './text.ts';

const XML = '<?xml version="1.0" encoding="UTF-8"?>';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const MODEL_PART = '3D/3dmodel.model';

const CONTENT_TYPES = `${XML}
<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>`;

const RELATIONSHIPS = `${XML}
<Relationships xmlns="${PACKAGE}/relationships">
<Relationship Id="model" Target="/${MODEL_PART}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>`;

function modelPart(mesh: Mesh, name: string, solid: boolean): Uint8Array {
  const origin = farOrigin(mesh.positions) ?? [0, 0, 0];
  const p = relativeTo(origin, mesh.positions);
  const { triangles } = mesh;
  const text = new TextWriter();
  text.line(`${XML}\n<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">`);
  text.line(
    `<metadata name="Title">${escapeMarkup(name)}</metadata>\n<metadata name="Application">Turnstone</metadata>`,
  );
  text.line(
    `<resources><object id="1" name="${escapeMarkup(name)}" type="${solid ? 'model' : 'surface'}"><mesh><vertices>`,
  );
  for (let at = 0; at < p.length; at += 3)
    text.line(`<vertex x="${decimal(p[at])}" y="${decimal(p[at + 1])}" z="${decimal(p[at + 2])}"/>`);
  text.line('</vertices><triangles>');
  for (let t = 0; t < triangles.length; t += 3)
    text.line(`<triangle v1="${triangles[t]}" v2="${triangles[t + 1]}" v3="${triangles[t + 2]}"/>`);
  text.line('</triangles></mesh></object></resources>');
  text.line(`<build><item objectid="1" transform="1 0 0 0 1 0 0 0 1 ${origin.join(' ')}"/></build></model>`);
  return text.bytes();
}

export function write3mf(mesh: Mesh, name: string, solid: boolean): Uint8Array {
  const parts = {
    '[Content_Types].xml': strToU8(CONTENT_TYPES),
    '_rels/.rels': strToU8(RELATIONSHIPS),
    [MODEL_PART]: modelPart(mesh, name, solid),
  };
  return zipSync(parts, { level: 3 });
}
