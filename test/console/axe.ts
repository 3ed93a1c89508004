/** What axe finds in light and in dark, and whether the page is wider than a phone. The page must have run `axe.source`. */
export async function faultsOf(page) {
  await page.waitForFunction(() => !document.querySelector('.loading'));
  const faults = [];
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }));
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    faults.push(...serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)));
  }
  await page.setViewportSize({ width: 360, height: 740 });
  if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) faults.push('wider than a phone');
  await page.setViewportSize({ width: 1280, height: 720 });
  return faults;
}
