"""A newcomer's first quarter of an hour, with a recorded human as the microphone."""

from playwright.sync_api import expect

from spotter.audio import read_audio
from tests.app.console.browsing import GREETING_SECONDS, chromium, running_console

PATIENCE_MS = 120_000
SCRIPT_DELAY_MS = 300


def arrive_late(route):
    """As on a slow network: no button may be offered before the script that makes it work."""
    route.request.frame.wait_for_timeout(SCRIPT_DELAY_MS)
    route.continue_()


def upload_a_list(page, file):
    expect(page.locator(".empty")).to_contain_text("名單還是空的")
    page.set_input_files("input[type=file]", file)
    expect(page.locator("#changes tr")).to_have_count(3)
    page.click("#apply")
    expect(page.locator(".entries tbody tr")).to_have_count(3)


def correct_a_reading(page):
    page.fill("input[type=search]", "zengzhi")
    expect(page.locator(".entries tbody tr")).to_have_count(1)
    page.click("text=曾志樂")
    other = page.locator("#readings .option").filter(has=page.get_by_role("button", name="改用這個")).first
    reading = other.locator("small").inner_text()
    with page.expect_response("**/reading.wav*") as sound:
        other.locator("[data-play]").click()
    assert sound.value.headers["content-type"] == "audio/wav"
    other.get_by_role("button", name="改用這個").press("Enter")
    expect(page.locator("#reading")).to_have_value(reading)


def make_a_call(page, name):
    page.click("header >> text=試撥")
    page.click("#dial")
    expect(page.locator("#status")).to_contain_text("通話中")
    expect(page.locator("#transcript .system")).to_have_count(2)
    if "嗎？" in page.locator("#transcript .system").last.inner_text():
        page.keyboard.type("1")
    expect(page.locator("#ending")).to_have_text(f"會轉接給 {name} 7001")
    assert page.request.get(page.locator("#transcript a").first.evaluate("a => a.href")).body().startswith(b"\x89PNG")
    page.click("#dial")
    expect(page.locator("#status")).to_contain_text("通話中")
    page.keyboard.type("700")
    page.click("[data-key='2']")
    expect(page.locator("#ending")).to_contain_text("7002")


def finish_a_short_test(page, name, seconds):
    page.click("header >> text=上線前測試")
    page.check("input[value=yes]")
    page.fill("input[name=count]", "3")
    page.click("#begin")
    for number in (1, 2, 3):
        expect(page.locator(".reading")).to_contain_text(f"第 {number} 題")
        if name in page.inner_text("#wording"):
            page.click("[data-record]")
            expect(page.locator("[data-record]")).to_have_text("停止")
            page.wait_for_timeout(1000 * (GREETING_SECONDS + seconds + 1))
            page.click("[data-record]")
        else:
            page.click("text=跳過這題")
    expect(page.locator("#reached")).to_contain_text("1 / 1")
    with page.expect_download() as download:
        page.click("#export")
    assert download.value.suggested_filename == "go-live.zip"


def test_from_an_empty_directory_to_going_live(tmp_path, cases):
    case = next(case for case in cases if (case["condition"], case["kind"]) == ("word", "chinese-name"))
    name, speech = case["name"], read_audio(case["audio"])
    (tmp_path / "list.csv").write_text(f"姓名,分機\n{name},7001\n曾志樂,7002\n林怡君,7003\n", encoding="utf-8")
    expect.set_options(timeout=PATIENCE_MS)
    with running_console(tmp_path) as link, chromium(tmp_path, speech) as browser:
        page, faults, hosts = browser.new_page(), [], set()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
        page.route("**/static/*.js", arrive_late)
        page.goto(link)
        upload_a_list(page, tmp_path / "list.csv")
        correct_a_reading(page)
        make_a_call(page, name)
        finish_a_short_test(page, name, len(speech) / 8000)
    assert (faults, hosts) == ([], {link.split("/")[2]})
