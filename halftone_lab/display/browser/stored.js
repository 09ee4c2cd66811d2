// Turns the plain <img> elements that a notebook stores into interactive viewers.
import {keepKeys, make} from './dom.js';
import {watchScreen} from './exact.js';
import {fit} from './fit.js';
import {Raster} from './raster.js';
import {Viewer} from './viewer.js';

// Creates the viewers in `part` of an output. The promise resolves once their pictures have loaded.
export async function makeViewers(part, refit) {
  await Promise.all(
    [...part.querySelectorAll('[data-viewer]')].map(async element => {
      const description = JSON.parse(element.dataset.viewer),
        {pictures} = description;
      const images = element.querySelectorAll('img');
      const rasters = await Promise.all(pictures.map(({zoom}, n) => Raster.load(images[n], zoom)));
      const original = description.original
        ? await Raster.load(description.original)
        : rasters[pictures.findIndex(picture => picture.role == 'original')];
      element.removeAttribute('data-viewer');
      new Viewer(element, refit).update(description, rasters, original);
    }),
  );
}

// Makes a stored output interactive. `prepare`, if given, may change its blocks before they are first laid out.
export async function bringToLife(output, prepare) {
  const frame = output.querySelector('.hl-blocks'),
    refit = () => fit(frame);
  if (output.classList.contains('hl-alive')) return;
  keepKeys(output);
  output.append(make('style', {}, STYLE));
  await makeViewers(frame, refit);
  await prepare?.(frame, refit);
  watchScreen(frame, refit);
}
