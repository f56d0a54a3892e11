// Comparisons with NaN when fused with their branches, casts of NaN, and doubles through text and back.
public class FloatBranches {
    static String branches(double a, double b) {
        StringBuilder taken = new StringBuilder();
        taken.append(a < b ? '<' : '.').append(a <= b ? 'l' : '.').append(a > b ? '>' : '.');
        taken.append(a >= b ? 'g' : '.').append(a == b ? '=' : '.').append(a != b ? '#' : '.');
        taken.append(!(a < b) ? '<' : '.').append(!(a <= b) ? 'l' : '.').append(!(a > b) ? '>' : '.');
        return taken.append(!(a >= b) ? 'g' : '.').toString();
    }

    static String branches(float a, float b) {
        int steps = 0;
        for (float at = a; !(at >= b) && steps < 3; at++) {
            steps++;
        }
        return (a < b ? "<" : ".") + (a > b ? ">" : ".") + (!(a <= b) ? "l" : ".") + (a == b ? "=" : ".") + steps;
    }

    public static void main(String[] args) {
        double[] values = {Double.NaN, -0.0, 0.0, 1.5, Double.NEGATIVE_INFINITY, 1e300};
        for (double a : values) {
            StringBuilder row = new StringBuilder();
            for (double b : values) {
                row.append(branches(a, b)).append(branches((float) a, (float) b)).append(' ');
            }
            float narrow = (float) a;
            System.out.println(row + "" + (int) a + " " + (long) a + " " + (int) (char) a + " " + (byte) a + " "
                    + (int) narrow + " " + (long) narrow + " " + (short) narrow);
        }
        System.out.println((int) Double.NaN + " " + (long) Float.NaN + " " + (0.0 / 0 < 1) + " " + (0f / 0 >= 1));

        long bits = 1;
        int changed = 0;
        for (int i = 0; i < 40; i++) {
            bits = bits * 6364136223846793005L + 1442695040888963407L;
            double wide = Double.longBitsToDouble(bits);
            float narrow = Float.intBitsToFloat((int) (bits >> 32));
            changed += Double.compare(Double.parseDouble("" + wide), wide) == 0 ? 0 : 1;
            changed += Float.compare(Float.parseFloat("" + narrow), narrow) == 0 ? 0 : 1;
        }
        System.out.println("changed by printing: " + changed);
        for (String text : "NaN -Infinity +Infinity 4.9e-324 2e-324 1.7976931348623159e308 0x1.8p1 .1f".split(" ")) {
            System.out.println(Double.parseDouble(text) + " " + Float.parseFloat(text));
        }
    }
}
