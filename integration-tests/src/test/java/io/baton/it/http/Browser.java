package io.baton.it.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, which can reach nothing but loopback. Selenium is given both programs, so it fetches none. */
final class Browser {
    static final int WIDE = 1160;
    static final int NARROW = 375;

    private static final Path SCREENSHOTS = Tools.projectHome().resolve("integration-tests/target/screenshots");

    private final ChromeDriver driver;

    Browser(Nodes nodes) {
        String home = nodes.folder().toString();
        var options = new ChromeOptions()
                .setBinary(Tools.require("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--no-sandbox",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE " + Node.HOST,
                        "--hide-scrollbars",
                        "--user-data-dir=" + home);
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, Level.SEVERE.getName()));
        ChromeDriverService service = new ChromeDriverService.Builder()
                .usingDriverExecutable(Tools.require("chromedriver").toFile())
                .usingPort(nodes.freePort())
                .withEnvironment(Map.of("HOME", home))
                .build();
        driver = new ChromeDriver(service, options);
        nodes.afterTest(driver::quit);
        resize(WIDE, 800);
    }

    void open(String url) {
        driver.get(url);
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    List<WebElement> findAll(String selector) {
        return driver.findElements(By.cssSelector(selector));
    }

    void awaitText(String selector, String... parts) {
        Node.eventually()
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(() -> assertThat(find(selector).getText()).contains(parts));
    }

    /** Script errors, failed requests and breaches of the page's security policy, since the last call. */
    List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    /** Saves the page wide and narrow, light and dark, and checks that it never needs scrolling sideways. */
    void photograph(String name) throws IOException {
        Files.createDirectories(SCREENSHOTS);
        for (int width : new int[] {NARROW, WIDE}) {
            resize(width, 700);
            resize(width, measure("scrollHeight"));
            assertThat(measure("scrollWidth")).isEqualTo(width);
            for (String scheme : List.of("dark", "light")) {
                driver.executeCdpCommand(
                        "Emulation.setEmulatedMedia",
                        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
                Files.write(
                        SCREENSHOTS.resolve(name + "-" + width + "-" + scheme + ".png"),
                        driver.getScreenshotAs(OutputType.BYTES));
            }
        }
    }

    private int measure(String property) {
        return ((Number) driver.executeScript("return document.documentElement." + property)).intValue();
    }

    private void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }
}
