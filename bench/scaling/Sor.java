/**
 * Red-black successive over-relaxation. Each thread has a band of rows and a volatile counter that its two
 * neighbours read. Arguments: threads, inner rows, columns, iterations, and who allocates: "own" or "main".
 */
public class Sor {
    static final double OMEGA = 1.25;

    static final class Progress {
        volatile int steps;

        void await(int wanted) {
            while (steps < wanted) Thread.onSpinWait();
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Team team = new Team(Integer.parseInt(args[0]));
        int rows = Integer.parseInt(args[1]);
        int columns = Integer.parseInt(args[2]);
        int iterations = Integer.parseInt(args[3]);
        boolean inMain = args[4].equals("main");
        double[][] grid = new double[rows + 2][];
        for (int row = 0; row < grid.length; row++) {
            if (inMain || row == 0 || row == rows + 1) grid[row] = newRow(row, columns);
        }
        Progress[] progress = new Progress[team.size];
        for (int i = 0; i < progress.length; i++) progress[i] = new Progress();

        long time = team.time(member -> {
            int from = 1 + team.first(member, rows);
            int to = 1 + team.first(member + 1, rows);
            if (!inMain) {
                for (int row = from; row < to; row++) grid[row] = newRow(row, columns);
            }
            for (int step = 1; step <= 2 * iterations; step++) {
                progress[member].steps = step;
                if (member > 0) progress[member - 1].await(step);
                if (member + 1 < team.size) progress[member + 1].await(step);
                for (int row = from; row < to; row++) relax(grid[row - 1], grid[row], grid[row + 1], row + step & 1);
            }
        });

        long hash = 0;
        for (double[] row : grid) {
            for (int column = 1; column < columns; column += 7) hash = Team.mix(hash, row[column]);
        }
        // Relaxing evens out the noise, so the middle is far smoother than the fixed edge.
        Team.report(time, hash, roughness(grid[rows / 2]) < roughness(grid[0]) / 2);
    }

    static double[] newRow(int row, int columns) {
        double[] cells = new double[columns];
        int noise = row * 0x9E3779B1 + 1;
        for (int column = 0; column < columns; column++) {
            noise = noise * 1664525 + 1013904223;
            cells[column] = (noise >>> 12) * 1e-12;
        }
        return cells;
    }

    static void relax(double[] above, double[] cells, double[] below, int colour) {
        for (int i = 1 + colour; i < cells.length - 1; i += 2) {
            cells[i] = OMEGA / 4 * (above[i] + below[i] + cells[i - 1] + cells[i + 1]) + (1 - OMEGA) * cells[i];
        }
    }

    static double roughness(double[] cells) {
        double sum = 0;
        for (int i = 1; i < cells.length; i++) sum += Math.abs(cells[i] - cells[i - 1]);
        return sum;
    }
}
