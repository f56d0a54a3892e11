// JUnit 5: nested, repeated, parameterised and dynamic tests, and extensions.
// jars: junit-jupiter-api junit-jupiter-engine junit-jupiter-params junit-platform-commons junit-platform-engine junit-platform-launcher opentest4j apiguardian-api univocity-parsers
// board: host
import static org.junit.jupiter.api.Assertions.*;

import java.nio.file.*;
import java.time.*;
import java.util.*;
import java.util.stream.Stream;
import org.junit.jupiter.api.*;
import org.junit.jupiter.api.extension.*;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.*;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.*;
import org.junit.platform.launcher.core.*;

@TestMethodOrder(MethodOrderer.MethodName.class)
@ExtendWith(JUnit5Launcher.Announcer.class)
public class JUnit5Launcher {
    static class Announcer implements BeforeAllCallback {
        @Override public void beforeAll(ExtensionContext context) { System.out.println("in " + context.getDisplayName()); }
    }

    static Stream<Arguments> pairs() { return Stream.of(Arguments.of("a", List.of(1))); }

    @Test @DisplayName("all of them") void all() { assertAll(() -> assertEquals(1, 2), () -> assertThrows(Error.class, () -> {})); }
    @Test @Timeout(100) void files(@TempDir Path folder, TestInfo info) { assertTrue(Files.isDirectory(folder)); }
    @Test void slow() { assertTimeoutPreemptively(Duration.ofSeconds(100), () -> {}); }
    @Disabled @Test void disabled() {}
    @RepeatedTest(2) void repeated(RepetitionInfo info) { Assumptions.assumeTrue(info.getCurrentRepetition() == 1); }
    @ParameterizedTest @ValueSource(ints = {1, 2}) void values(long value) { assertEquals(1, value); }
    @ParameterizedTest @CsvSource({"2020-01-02, MONDAY, 1.5"}) void converted(LocalDate date, DayOfWeek day, java.math.BigDecimal number) {}
    @ParameterizedTest @MethodSource("pairs") void sourced(String text, List<Integer> numbers) {}
    @ParameterizedTest @EnumSource(names = "MAY") void enums(Month month) {}
    @TestFactory Stream<DynamicTest> dynamic() { return Stream.of(DynamicTest.dynamicTest("made", () -> {})); }
    @Nested class Inside { @Test void inner() {} }

    public static void main(String[] args) {
        LauncherFactory.create().execute(LauncherDiscoveryRequestBuilder.request().selectors(DiscoverySelectors.selectClass(JUnit5Launcher.class)).build(), new TestExecutionListener() {
            @Override public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                System.out.println(test.getDisplayName() + " " + result);
            }
        });
    }
}
