/** Fourier coefficients of (x+1)^x on [0, 2], by the trapezoid rule. Arguments: threads, pairs, steps. */
public class Series {
    /** The function's mean over the interval. */
    static final double MEAN = 2.88192;

    public static void main(String[] args) throws InterruptedException {
        Team team = new Team(Integer.parseInt(args[0]));
        int pairs = Integer.parseInt(args[1]);
        int steps = Integer.parseInt(args[2]);
        double[] cosines = new double[pairs];
        double[] sines = new double[pairs];

        long time = team.time(member -> {
            for (int n = team.first(member, pairs); n < team.first(member + 1, pairs); n++) {
                cosines[n] = integrate(n * Math.PI, true, steps);
                sines[n] = integrate(n * Math.PI, false, steps);
            }
        });

        long hash = 0;
        for (int n = 0; n < pairs; n++) hash = Team.mix(Team.mix(hash, cosines[n]), sines[n]);
        double tolerance = 1e-4 + 4.0 / steps / steps;
        Team.report(time, hash, Math.abs(cosines[0] / 2 - MEAN) < tolerance && sines[0] == 0);
    }

    static double integrate(double frequency, boolean cosine, int steps) {
        double width = 2.0 / steps;
        double sum = (term(0, frequency, cosine) + term(2, frequency, cosine)) / 2;
        for (int i = 1; i < steps; i++) sum += term(i * width, frequency, cosine);
        return sum * width;
    }

    static double term(double x, double frequency, boolean cosine) {
        return StrictMath.pow(x + 1, x) * (cosine ? StrictMath.cos(frequency * x) : StrictMath.sin(frequency * x));
    }
}
