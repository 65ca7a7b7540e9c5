// The pages in Debian's Chromium, with axe-core's accessibility rules.
import { execSync } from "node:child_process";
import test from "ava";
import { toNodeListener } from "metatype-jsonapi/server";
import { load } from "../integration/packages/load.js";
import { listen } from "../support/http.js";
import { serveSite } from "../support/site.js";

const executablePath = execSync("command -v chromium", { encoding: "utf8" }).trim();
const browser = await load("playwright-core").chromium.launch({ executablePath });
test.after.always(() => browser.close());

async function start(t, settings) {
  const { handler } = await serveSite(t, { html: "navigation" });
  const baseURL = await listen(t, toNodeListener(handler));
  const page = await browser.newPage({ baseURL, ...settings });
  t.teardown(() => page.close());
  const rows = () => page.locator("tbody th > :first-child").allTextContents();
  return { page, rows, baseURL };
}

const PATHS = [
  "/",
  "/articles?page[size]=1&page[number]=2&filter[id][ne]=9",
  "/articles",
  "/articles/1",
  "/people/ada",
  "/articles/1/relationships/comments",
  "/none",
];

for (const [name, settings] of [
  ["on a wide screen", { viewport: { width: 1280, height: 800 } }],
  ["on a phone, in dark mode", { viewport: { width: 360, height: 700 }, colorScheme: "dark" }],
]) {
  test.serial(`${name}, each kind of page is accessible, fits, and keeps to its policy`, async (t) => {
    const { page, baseURL } = await start(t, settings);
    const strays = [];
    page.on("request", (request) => request.url().startsWith(baseURL) || strays.push(request.url()));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && strays.push(message.text()));
    for (const path of PATHS) {
      await page.goto(path);
      await page.evaluate(load("axe-core").source);
      const { violations, passes } = await page.evaluate(() => globalThis.axe.run());
      t.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
        path,
      );
      t.true(passes.some(({ id }) => id === "color-contrast"));
      t.true(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), path);
    }
    t.deepEqual(strays, []);
    const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    t.is(background === "rgb(255, 255, 255)", settings.colorScheme !== "dark");
  });
}

test.serial("with no script, a table can be sorted, searched, filtered and paged", async (t) => {
  const { page, rows } = await start(t, { javaScriptEnabled: false });
  const press = (role, name) => page.getByRole(role, { name, exact: typeof name === "string" }).click();
  await page.goto("/people?page[size]=3");
  await press("link", "name");
  t.deepEqual(await rows(), ["Ada", "Anon", "Bo"]);
  await press("link", "Next");
  t.deepEqual(await rows(), ["Eve"]);
  await press("link", "name");
  t.deepEqual(await rows(), ["Eve", "Bo", "Anon"]);

  await page.getByRole("searchbox").fill("a");
  await press("button", "Search");
  t.deepEqual(await rows(), ["Anon", "Ada"]);
  await page.getByLabel("Comparison").selectOption("is not");
  await page.getByLabel("Value").fill("Anon");
  await press("button", "Filter");
  t.deepEqual(await rows(), ["Ada"]);
  t.is(new URL(page.url()).searchParams.get("filter[name][ne]"), "Anon");
  await press("link", /^Remove the filter/);
  await page.getByRole("searchbox").fill("");
  await press("button", "Search");
  t.deepEqual(await rows(), ["Eve", "Bo", "Anon"]);
});

test.serial("the keyboard alone leads from the root to a resource, and to its Turtle", async (t) => {
  const { page } = await start(t);
  await page.goto("/");
  for (const text of ["articles", "Hello", "Ada", "Turtle"]) {
    const isThere = () => page.evaluate((wanted) => document.activeElement.textContent === wanted, text);
    for (let presses = 0; presses < 60 && !(await isThere()); presses++) await page.keyboard.press("Tab");
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
  }
  t.regex(await page.textContent("body"), /people\/ada> a schema:Person/);
});
