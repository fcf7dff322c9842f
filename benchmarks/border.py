"""How smooth changing a border is, in Chromium: `python -m benchmarks.border ADDRESS`, with the address of a plan."""

import shutil
import sys

from playwright.sync_api import sync_playwright

_LASSO = """async (share) => {
  const map = document.querySelector("#map"), box = map.getBoundingClientRect();
  const send = (kind, turn) => map.dispatchEvent(new PointerEvent(kind, {
    bubbles: true, isPrimary: true,
    clientX: box.x + box.width * (0.5 + share * Math.cos(turn)),
    clientY: box.y + box.height * (0.5 + share * Math.sin(turn)),
  }));
  send("pointerdown", 0);
  for (let step = 1; step <= 40; step++) {
    send("pointermove", step * Math.PI / 20);
    await new Promise(requestAnimationFrame);
  }
  send("pointerup", 0);
}"""
_PRESS = """async (id) => {
  document.getElementById(id).click();
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""


def main(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(address)
        page.wait_for_selector("#map .shop")
        meter = page.context.new_cdp_session(page)
        meter.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy_ms() -> float:
            metrics = meter.send("Performance.getMetrics")["metrics"]
            return 1000 * next(float(each["value"]) for each in metrics if each["name"] == "TaskDuration")

        def cost_ms(script: str, argument: str | float) -> float:
            """Processor time of the page's main thread, so that other work on the machine does not count."""
            before = busy_ms()
            page.evaluate(script, argument)
            return busy_ms() - before

        print(f"Opening the card: {cost_ms(_PRESS, 'border-start'):.0f} ms")
        for share in (0.06, 0.49):
            frame, chosen = cost_ms(_LASSO, share) / 40, page.inner_text("#border-chosen")
            move, undo, _ = (cost_ms(_PRESS, f"border-{name}") for name in ("move", "undo", "clear"))
            print(f"{chosen}. A frame of the lasso: {frame:.0f} ms. Move: {move:.0f} ms. Undo: {undo:.0f} ms")


if __name__ == "__main__":
    main(sys.argv[1])
