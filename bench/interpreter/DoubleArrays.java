/** A matrix product and steps of gravity between bodies. Argument: rounds. */
public class DoubleArrays {
    static double[][] filled(int rows, int columns, int seed) {
        double[][] matrix = new double[rows][columns];
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) matrix[i][j] = (i * 37 + j * 11 + seed) % 101 / 50.0 + i;
        }
        return matrix;
    }

    static double[][] product(double[][] a, double[][] b) {
        double[][] result = new double[a.length][b[0].length];
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < b[0].length; j++) {
                double sum = 0;
                for (int k = 0; k < b.length; k++) sum += a[i][k] * b[k][j];
                result[i][j] = sum;
            }
        }
        return result;
    }

    static void step(double[][] places, double[][] speeds) {
        for (int i = 0; i < places.length; i++) {
            double[] here = places[i];
            for (double[] there : places) {
                double x = there[0] - here[0];
                double y = there[1] - here[1];
                double z = there[2] - here[2];
                double squared = x * x + y * y + z * z + 0.01;
                double pull = 0.001 / (squared * Math.sqrt(squared));
                speeds[i][0] += x * pull;
                speeds[i][1] += y * pull;
                speeds[i][2] += z * pull;
            }
        }
        for (int i = 0; i < places.length; i++) {
            for (int axis = 0; axis < 3; axis++) places[i][axis] += speeds[i][axis];
        }
    }

    public static void main(String[] args) {
        double[][] places = filled(200, 3, 1);
        double[][] speeds = new double[200][3];
        double total = 0;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            step(places, speeds);
            total += product(filled(60, 60, round), filled(60, 60, 2))[round % 60][7] + places[9][1];
        }
        System.out.println("result " + Double.doubleToLongBits(total));
    }
}
