// The search page, in Chromium and in Firefox.

import assert from "node:assert/strict";
import { after, before, beforeEach, describe, test } from "node:test";

import { build } from "../dist/build.js";
import { launchChromium, launchFirefox } from "../scripts/browsers.js";
import { SearchPage } from "./page.js";

for (const [browserName, launch] of [["Chromium", launchChromium], ["Firefox", launchFirefox]]) {
  describe(browserName, () => {
    const page = new SearchPage();
    let browser;

    before(async () => page.start((browser = await launch())));
    beforeEach(async () => {
      await page.visit();
      await page.shows("#dictionary", /^cities.tsv: 140 names in [\d.]+\skB$/);
    });
    after(async () => {
      await browser.close();
      await page.stop();
      assert.deepEqual(page.errors, []);
    });

    testSearching(page);
    testTheList(page, browserName);
    testLoading(page);
    testTables(page);
  });
}

function testSearching(page) {
  test("it answers each keystroke with highlights and a time", async () => {
    await page.type("lodz");
    await page.shows("mark", ["Łódź"]);
    await page.shows("#outcome", /^1 match in [\d.]+ ms$/);
    await page.tab.keyboard.type("zzz");
    await page.shows("#outcome", /^No matches for “lodzzzz”/);
    assert.equal(await page.boxAttribute("aria-expanded"), "false");
  });

  test("the sample has aliases, context and a filter", async () => {
    await page.type("munchen");
    await page.showsNames(["Munich · München"]);
    await page.type("london canada");
    await page.showsValues(["422324 · Canada · North America"]);
    await page.type("london");
    await page.tab.select("#filter", "Europe");
    await page.showsValues(["8961989 · United Kingdom · Europe"]);
  });

  test("it says when it shows only the first matches, and offers more", async () => {
    await page.pick("items.txt", Array.from({ length: 25 }, (_, number) => `item ${number}\n`).join(""));
    await page.type("item");
    for (const outcome of [/^First 10 matches/, /^First 20 matches/]) {
      await page.shows("#outcome", outcome);
      await page.tab.click("#more");
    }
    await page.shows("#outcome", /^25 matches/);
    assert.deepEqual([(await page.texts("[role=option]")).length, await page.texts("#more")], [25, []]);
  });

  test("a very long name is shortened around its highlight, and fits a narrow screen", async () => {
    await page.pick("long.txt", `${"w".repeat(500)} needle ${"m".repeat(500)}`);
    await page.shows("#dictionary", /^long.txt: 1 name in/);
    await page.type("needle");
    await page.showsNames(/^…w{20,30} needle m{40,60}…$/);
    assert.ok(await page.tab.evaluate("document.documentElement.scrollWidth <= 320"));
  });
}

function testTheList(page, browserName) {
  const yorks = ["York", "New York City", "Cork"];
  const typeYork = () => page.type("york ").then(() => page.showsNames(yorks));

  test("the keyboard moves through the matches, chooses and closes", async () => {
    await typeYork();
    await page.press("ArrowUp", "ArrowDown", "ArrowDown");
    const active = await page.boxAttribute("aria-activedescendant");
    await page.shows(`#${active}[aria-selected=true] > :first-child`, ["New York City"]);
    await page.press("Enter");
    assert.equal(await page.boxAttribute("value"), "New York City");
    await page.shows("#outcome", /^1 match/);
    await page.showsNames([]);
    await page.press("ArrowDown");
    await page.showsNames(["New York City"]);
    await page.press("Escape", "Escape");
    assert.equal(await page.boxAttribute("value"), "");
  });

  test("Left and Right return from the list to the text", async () => {
    await typeYork();
    for (const [key, caret] of [["ArrowLeft", 4], ["ArrowRight", 5]]) {
      await page.press("ArrowDown");
      assert.equal(await page.boxAttribute("aria-activedescendant"), "match-0");
      await page.press(key);
      assert.equal(await page.boxAttribute("aria-activedescendant"), null);
      assert.equal(await page.tab.$eval("#box", (box) => box.selectionStart), caret);
    }
  });

  test("leaving the box closes the list, and a click or a tap opens it again", async () => {
    await typeYork();
    for (const gesture of ["click", "tap"]) {
      await page.tab.click("h1");
      await page.showsNames([]);
      await page.tab[gesture]("#box");
      await page.showsNames(yorks);
    }
    await page.tab.click("#match-0");
    assert.equal(await page.boxAttribute("value"), "York");
  });

  test("it searches while an input method composes, and leaves that its keys", async () => {
    // Only Chromium's protocol can drive an input method, so Firefox gets the events that one sends.
    const session = browserName === "Chromium" ? await page.tab.createCDPSession() : undefined;
    if (session) {
      await session.send("Input.imeSetComposition", { text: "京都", selectionStart: 2, selectionEnd: 2 });
    } else {
      await page.tab.$eval("#box", (box) => {
        box.value = "京都";
        box.dispatchEvent(new InputEvent("input", { isComposing: true }));
      });
    }
    await page.showsNames(["Tokyo · 東京都", "Kyoto · 京都市"]);
    for (const key of ["ArrowDown", "Enter", "Escape"]) {
      await page.tab.$eval(
        "#box",
        (box, key) => box.dispatchEvent(new KeyboardEvent("keydown", { key, isComposing: true })),
        key,
      );
      assert.equal(await page.boxAttribute("aria-activedescendant"), null);
      assert.equal(await page.boxAttribute("aria-expanded"), "true");
    }
    await (session ? session.send("Input.insertText", { text: "東京" }) : page.type("東京"));
    await page.showsNames(["Tokyo · 東京都"]);
    assert.equal(await page.boxAttribute("value"), "東京");
  });
}

function testLoading(page) {
  test("it answers what was typed while the sample loaded", async () => {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await page.visit((_, next) => released.then(next));
    await page.shows("#dictionary", ["Loading cities.tsv…"]);
    await page.type("oslo ");
    release();
    await page.showsNames(["Oslo"]);
  });

  test("an error page is not taken for the sample", async () => {
    await page.visit((response) => response.writeHead(404).end("Not found"));
    await page.shows("#problem", ["Cannot open cities.tsv: the server answered 404."]);
    await page.shows("#dictionary", ["No dictionary is open."]);
  });

  test("the previous file answers while a large list loads", async () => {
    const names = Array.from({ length: 200_000 }, (_, number) => (number * 2654435761).toString(36));
    await page.pick("large.txt", ["Oslo Airport", ...names].join("\n"));
    await page.type("oslo ");
    await page.showsNames(["Oslo"]);
    assert.deepEqual(await page.texts("#dictionary"), ["Loading large.txt…"]);
    await page.shows("#dictionary", /^large.txt: 200,001 names/);
    await page.showsNames(/^Oslo Airport/);
  });

  test("a late answer never replaces a newer one", async () => {
    // The search for "b" reaches the worker only when the test lets it.
    await page.tab.evaluate(`{
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (request) {
        if (request.parameters[0] !== "b") return post.call(this, request);
        window.release = () => new Promise((answered) => {
          this.addEventListener("message", () => setTimeout(answered), { once: true });
          post.call(this, request);
        });
      };
    }`);
    await page.type("beijing");
    await page.showsNames(["Beijing"]);
    await page.tab.evaluate("release()");
    assert.deepEqual(await page.texts("[role=option] > :first-child"), ["Beijing"]);
  });

  test("a bad file is named, and the last good one stays", async () => {
    const file = await build([["Bern", 134], ["Berlin", 3700]]);
    await page.pick("towns.colex", file);
    await page.shows("#dictionary", /^towns.colex: 2 names/);
    for (const [name, bytes, reason] of [
      ["cut.colex", file.subarray(0, 90), ""],
      ["photo.png", [0x89, 0, 0xff], "it is neither a colex file nor text"],
      ["empty.txt", [], "it is empty"],
    ]) {
      await page.pick(name, bytes);
      await page.shows("#problem", new RegExp(`^Cannot open ${name}: ${reason}`));
    }
    await page.type("ber");
    await page.shows("[role=option]", ["Berlin3700", "Bern134"]);
  });

  test("it reads UTF-16, and says when it has guessed windows-1252", async () => {
    const utf16 = Buffer.from("\ufeffGießen\r\n", "utf16le");
    for (const [name, bytes, remark] of [
      ["little.txt", utf16, /^$/],
      ["big.txt", Buffer.from(utf16).swap16(), /^$/],
      ["old.txt", Buffer.from("Gießen\r\n", "latin1"), /read as windows-1252/],
    ]) {
      await page.pick(name, bytes);
      await page.shows("#dictionary", new RegExp(`^${name}: 1 name in`));
      await page.type("giess");
      await page.showsNames(["Gießen"]);
      await page.shows("#problem", remark);
    }
  });

  test("dragged text is left to the box, and a second dropped file is reported", async () => {
    assert.equal(await page.drop([], "Oslo"), false);
    assert.equal(await page.drop([["first.txt", "one"], ["second.txt", "two"]]), true);
    await page.shows("#dictionary", /^first.txt: 1 name/);
    await page.shows("#problem", /only first.txt was opened/);
  });

  test("markup in a file or its name is shown as text", async () => {
    const name = '<img src=x onerror="throw 1">';
    await page.drop([["<b>list.txt", name]]);
    await page.shows("#dictionary", /^<b>list.txt: 1 name/);
    await page.type("img");
    await page.showsNames([name]);
    assert.deepEqual(await page.tab.$$("img, b"), []);
  });
}

function testTables(page) {
  const choose = (role, column) => page.tab.select(`[name=${role}-column]`, column);

  test("a header, an empty number and a decimal number leave a table a table", async () => {
    await page.pick("parks.csv", 'area,name\n1.5,"Park, North"\n,Park East\n1.75,Park West\n');
    await page.type("park ");
    await page.showsNames(["Park West", "Park, North", "Park East"]);
    await page.showsValues(["1.75", "1.5", ""]);
    await page.shows("#shown label", ["area", "name"]);
  });

  test("no column is dropped, and a code keeps its leading zero", async () => {
    await page.pick("codes.tsv", "Allston\t02134\tUS\nBrighton\t02135\tUS\n");
    await page.type("allston");
    await page.showsValues(["02134 · US"]);
  });

  test("the user chooses the name, the weight, the context and what is shown", async () => {
    await page.pick("towns.tsv", "Salem\t5\t90\tOregon\nSalem\t9\t10\tOhio\n");
    await page.type("salem");
    await page.showsValues(["9 · 10 · Ohio", "5 · 90 · Oregon"]);
    await choose("weight", "2");
    await page.type("salem");
    await page.showsValues(["5 · 90 · Oregon", "9 · 10 · Ohio"]);
    await choose("context", "3");
    await page.type("salem ohio");
    await page.showsValues(["9 · 10 · Ohio"]);
    await page.tab.click("#shown label:nth-child(2) input");
    await page.type("salem ohio");
    await page.showsValues(["10 · Ohio"]);
    await choose("name", "3");
    await page.type("oregon");
    await page.showsNames(["Oregon"]);
  });

  test("an error in a table names its line", async () => {
    for (const [text, reason] of [
      ['name,size\n"two\nlines",1\nb,2\nc,many\nd,3\n', "line 5: the weight “many” is not a number"],
      ["name,size\na,1\nb,2,3\n", "line 3: it has 3 columns, and the first row has 2"],
      ["name,size\na,1\n,2\n", "line 3: it has no name"],
      ['name,size\n"a,1\n', "line 2: a quote is never closed"],
    ]) {
      await page.pick("bad.csv", text);
      await page.shows("#problem", [`Cannot open bad.csv: ${reason}.`]);
    }
  });
}
