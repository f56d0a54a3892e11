// Draws the Mandelbrot set with a parallel stream, on cores without atomics.
import java.util.stream.IntStream;

public class Mandelbrot {
    static final int COLUMNS = 78;
    static final int ROWS = 27;
    static final int MAX_STEPS = 100;
    static final String SHADES = " .,:;+*%";

    public static void main(String[] args) {
        IntStream.range(0, ROWS).parallel().mapToObj(Mandelbrot::row).toList().forEach(System.out::println);
    }

    static String row(int row) {
        StringBuilder text = new StringBuilder();
        for (int column = 0; column < COLUMNS; column++) {
            int steps = steps(-2.1 + 2.8 * column / COLUMNS, 2.4 * (row - ROWS / 2) / ROWS);
            text.append(steps == MAX_STEPS ? '#' : SHADES.charAt(Math.min(steps / 3, SHADES.length() - 1)));
        }
        return text.toString().stripTrailing();
    }

    static int steps(double real, double imaginary) {
        double x = 0;
        double y = 0;
        int steps = 0;
        for (; steps < MAX_STEPS && x * x + y * y <= 4; steps++) {
            double nextX = x * x - y * y + real;
            y = 2 * x * y + imaginary;
            x = nextX;
        }
        return steps;
    }
}
