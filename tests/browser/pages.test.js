// Drives the report's pages in Chromium. MORASIM names the binary, and CHROMIUM the browser if it is not on PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const repository = fileURLToPath(new URL("../..", import.meta.url));
const binary = resolve(process.env.MORASIM ?? join(repository, "target/release/morasim"));
const home = mkdtempSync(join(tmpdir(), "morasim-"));
const SMALL = "--rings 1 --users-per-cell 3 --duration 20";
let browser;

before(async () => {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath, args: ["--disable-quic"] });
});

after(async () => {
  await browser?.close();
  rmSync(home, { recursive: true });
});

function morasim(words) {
  execFileSync(binary, [...words.split(" "), "-q"], { cwd: home });
}

/** No field of these files holds a comma. */
function rowsOf(file) {
  const [columns, ...rows] = readFileSync(join(home, file), "utf8").trim().split("\n").map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(columns.map((column, place) => [column, row[place]])));
}

/** Opens a folder's report. Whatever `use` does, the page must log no error and ask for nothing. */
async function withReport(folder, use, width = 1280) {
  morasim(`report ${folder}`);
  const url = pathToFileURL(join(home, folder, "report.html")).href;
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url() !== url && complaints.push(request.url()));
  await page.goto(url);
  await use(page);
  await page.close();
  assert.deepEqual(complaints, []);
}

function tableAt(page, selector) {
  return page.locator(selector).first().evaluate((table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent)));
}

const drawing = (page, map = "map") => page.locator(`#${map}-canvas`).evaluate((canvas) => canvas.toDataURL());

test("a run's figures are those of its CSV files", async () => {
  morasim(`run ${SMALL} --bound --latency --out run`);
  const handoffs = rowsOf("run/handoffs.csv");
  const utilities = rowsOf("run/samples.csv").map((row) => Number(row.utility));
  await withReport("run", async (page) => {
    const counts = (await tableAt(page, "table:has-text('per user and second')")).slice(1, 5).map((row) => Number(row[1].replaceAll(",", "")));
    const causes = ["direct", "forced", "chain"].map((cause) => handoffs.filter((row) => row.cause === cause).length);
    assert.deepEqual(counts, [...causes, handoffs.length]);
    const utility = utilities.reduce((sum, value) => sum + value) / utilities.length;
    assert.match(await page.locator(".headlines").textContent(), new RegExp(`a utility W of ${utility.toFixed(4)}`));
    assert.equal(await page.locator("figure svg").count(), 11);
  });
});

test("the map plays, pauses, scrubs and zooms", async () => {
  morasim(`run ${SMALL} --out map`);
  await withReport("map", async (page) => {
    const [clock, opening] = [page.locator("#map-clock"), await drawing(page)];
    await page.click("#map-play");
    await page.waitForFunction(() => parseFloat(document.getElementById("map-clock").value) > 11.3);
    await page.click("#map-play");
    const paused = await clock.textContent();
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    assert.equal(await clock.textContent(), paused);
    assert.notEqual(await drawing(page), opening);

    await page.fill("#map-time", "1");
    assert.equal(await clock.textContent(), "11.00 s");
    assert.equal(await drawing(page), opening);
    await page.click("#map-in");
    assert.notEqual(await drawing(page), opening);
  });
});

test("picking a handoff shows its chain, with the gains of handoffs.csv", async () => {
  morasim(`run ${SMALL} --out chain`);
  const handoffs = rowsOf("chain/handoffs.csv");
  const timeS = handoffs.find((row) => row.step === "2").time_s;
  const gain = (row) => (row.gain_nats ? `${Number(row.gain_nats).toFixed(4)} (${row.gain_kind})` : "her cell was lost");
  const wanted = handoffs.filter((row) => row.time_s === timeS).map((row) => [row.user, `${row.from_cell} → ${row.to_cell}`, gain(row)]);
  await withReport("chain", async (page) => {
    await page.fill("#map-time", String(Number((Number(timeS) - 10 + 1e-6).toFixed(6))));
    const unpicked = await drawing(page);
    await page.locator("#map-list button").first().click();
    const shown = (await tableAt(page, "#map-chain table")).slice(1);
    assert.deepEqual(shown.map(([, user, cells, , gain]) => [user, cells, gain]), wanted);
    assert.notEqual(await drawing(page), unpicked);
  });
});

test("the whole run's map has its layers, beside the pairs of cell_pairs.csv", async () => {
  morasim(`run urban --policy a3 ${SMALL} --set a3.offset_db=5 --out where`);
  const pairs = rowsOf("where/cell_pairs.csv");
  await withReport("where", async (page) => {
    for (const [title, column] of [["handoffs", "handoffs"], ["failures", "failures"]]) {
      const [, first] = await tableAt(page, `table:has-text('Most ${title}')`);
      const most = pairs.toSorted((a, b) => b[column] - a[column])[0];
      assert.deepEqual(first, [`${most.cell} ↔ ${most.other_cell}`, most.handoffs, most.ping_pongs, most.failures]);
    }
    assert.match(await page.locator("#where-legend").textContent(), /Handoffs in a square of \d+ m.*Failures/);
    const drawings = [await drawing(page, "where")];
    for (const control of ["failures", "names", "handoffs", "in"]) {
      await page.click(`#where-${control}`);
      drawings.push(await drawing(page, "where"));
    }
    assert.equal(new Set(drawings).size, drawings.length);
  });
});

test("the drive test marks each of her handoffs and failures", async () => {
  morasim(`run urban --policy a3 ${SMALL} --set a3.offset_db=5 --out drive`);
  const reports = rowsOf("drive/drive_test.csv");
  const isHers = (row) => row.user === reports[0].user && +row.time_s >= +reports[0].time_s && +row.time_s <= +reports.at(-1).time_s;
  const [handoffs, failures] = ["handoffs", "failures"].map((name) => rowsOf(`drive/${name}.csv`).filter(isHers));
  assert.ok(failures.length > 0);
  await withReport("drive", async (page) => {
    const stories = (await tableAt(page, "table:has-text('what happened')")).slice(1).map((row) => row[1]);
    assert.deepEqual(stories.filter((story) => story.includes("failure")), failures.map((row) => `${row.kind} failure in cell ${row.cell}`));
    assert.equal(stories.length, handoffs.length + failures.length);
    const legend = await page.locator("#drive_power").textContent();
    assert.ok(reports.every((row) => legend.includes(`cell ${row.serving_cell}\n`)));
    // A cross is two strokes, and the legend has one more.
    assert.equal(await page.locator("#drive_power line[stroke='#D0101F']").count(), 2 * (failures.length + 1));
  });
});

test("the map and the tables tell kinds of cell and carriers apart", async () => {
  morasim(`run hetnet ${SMALL} --set carriers=[(frequency_ghz:3.5)] --out kinds`);
  const groups = JSON.parse(readFileSync(join(home, "kinds/summary.json"), "utf8")).cell_groups;
  const names = groups.map((group) => `${group.kind}, ${group.frequency_mhz} MHz`);
  assert.equal(names.length, 3);
  await withReport("kinds", async (page) => {
    assert.deepEqual((await page.locator("#map-ground > span").allTextContents()).map((name) => name.trim()).sort(), names.toSorted());
    const between = (await tableAt(page, "table:has-text('Handoffs from')")).slice(1);
    assert.deepEqual(between, groups.map((group, place) => [names[place], ...group.handoffs_to.map(String)]));
  });
});

test("a radio map's coverage lies under the users, with north up", async () => {
  const pixels = [...Array(400).keys()].map((pixel) => [10 * (pixel % 20), 10 * Math.floor(pixel / 20)]);
  // The north-east quarter has no signal.
  const rows = pixels.filter(([x, y]) => x < 100 || y < 100).map(([x, y]) => `${x},${y},west,${-60 - x / 5}\n${x},${y},east,${-100 + x / 5}\n`);
  writeFileSync(join(home, "map.csv"), `x_m,y_m,cell,power_dbm\n${rows.join("")}`);
  morasim("run --radio-map map.csv --duration 20 --out covered");
  await withReport("covered", async (page) => {
    assert.match(await page.locator("#map-ground").textContent(), /strongest cell's power: -\d+\s+-6\d dBm/);
    const holes = await page.locator("#map-canvas").evaluate((canvas) => {
      const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const counts = [0, 0, 0, 0];
      for (let pixel = 0; pixel < data.length / 4; pixel++) {
        const [isWest, isSouth] = [pixel % width < width / 2, pixel / width > width / 2];
        if (data[4 * pixel] === 0xe3 && data[4 * pixel + 2] === 0xe9) counts[isWest + 2 * isSouth]++;
      }
      return counts;
    });
    assert.ok(holes[0] > 3 * Math.max(...holes.slice(1)), String(holes));
  });
});

test("a run of the first release still has its map", async () => {
  cpSync(join(repository, "tests/data/v1/run"), join(home, "old"), { recursive: true });
  await withReport("old", async (page) => {
    assert.match(await page.locator("#map-clock").textContent(), /\d s/);
    assert.equal(await page.locator("#where-canvas").count(), 0);
  });
});

test("a sweep's figures are those of sweep.csv, and its trade-off has the ceiling", async () => {
  morasim(`sweep pedestrian ${SMALL} --vary m=0..3 --bound --seeds 3 --out sweep`);
  const shown = (row, column) => [column, `${column}_ci95`].map((name) => Number(row[name]).toFixed(4)).join(" ± ");
  const wanted = rowsOf("sweep/sweep.csv").map((row) => [row.m, shown(row, "handoffs_per_user_second"), shown(row, "utility")]);
  await withReport("sweep", async (page) => {
    const [heading, ...rows] = await tableAt(page, "table");
    assert.deepEqual(rows.map((row) => ["m", "handoffs/user/s", "utility W"].map((title) => row[heading.indexOf(title)])), wanted);
    assert.match(await page.locator("#trade_off").textContent(), /ceiling on any policy[^]*unbeaten/);
  });
});

test("the paper's page has each claim beside its figure", async () => {
  cpSync(join(repository, "tests/data/v1/paper"), join(home, "paper"), { recursive: true });
  const { exhibits } = JSON.parse(readFileSync(join(home, "paper/paper.json"), "utf8"));
  await withReport("paper", async (page) => {
    for (const { figure, claims } of exhibits) {
      const beside = await page.locator(`#${figure.name} + div`).textContent();
      assert.ok(claims.every((claim) => beside.includes(claim.paper) && beside.includes(claim.measured)), figure.name);
    }
  });
});

test("names stay text, and a narrow page does not scroll sideways", async () => {
  const [tag, formula] = ["</script><b>", "=1+1"];
  const rows = [0, 60].map((step) => `${step},${tag},${formula},${10 * step},0\n${step},${formula},${tag},0,${9 * step}\n`);
  writeFileSync(join(home, "walks.csv"), `time,id,operator,x,y\n${rows.join("")}`);
  morasim("replay walks.csv --latency --out names");
  const use = async (page) => {
    await page.locator("#map-list button").first().click();
    assert.match(await page.locator("#map-chain").textContent(), /user (<\/script><b>|=1\+1) set off/);
    assert.equal(await page.locator("#map-operators").textContent(), `Users of ${formula} ${tag}`);
    assert.equal(await page.locator("b").count(), 0);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  };
  await withReport("names", use, 380);
});
