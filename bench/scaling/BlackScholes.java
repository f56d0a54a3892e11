/** Prices European calls and puts. Arguments: threads, options, how many times to price each. */
public class BlackScholes {
    static final double RATE = 0.1;

    final double[] spot;
    final double[] strike;
    final double[] volatility;
    final double[] years;
    final double[] call;
    final double[] put;

    /** The first option is a textbook's, whose call is worth 4.76 and whose put 0.81. */
    BlackScholes(int options) {
        spot = new double[options];
        strike = new double[options];
        volatility = new double[options];
        years = new double[options];
        call = new double[options];
        put = new double[options];
        for (int i = 0; i < options; i++) {
            spot[i] = 42 + i % 17;
            strike[i] = 40 + i % 23;
            volatility[i] = 0.2 + i % 7 * 0.05;
            years[i] = 0.5 + i % 5 * 0.25;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Team team = new Team(Integer.parseInt(args[0]));
        int options = Integer.parseInt(args[1]);
        int runs = Integer.parseInt(args[2]);
        BlackScholes book = new BlackScholes(options);

        long time = team.time(member -> {
            int from = team.first(member, options);
            int to = team.first(member + 1, options);
            for (int run = 0; run < runs; run++) {
                for (int i = from; i < to; i++) book.price(i);
            }
        });

        boolean valid = Math.abs(book.call[0] - 4.76) < 0.005 && Math.abs(book.put[0] - 0.81) < 0.005;
        long hash = 0;
        for (int i = 0; i < options; i++) {
            hash = Team.mix(Team.mix(hash, book.call[i]), book.put[i]);
            if (i % 16 == 0) valid &= Math.abs(book.call[i] - book.put[i] - book.spot[i] + book.discounted(i)) < 1e-6;
        }
        Team.report(time, hash, valid);
    }

    void price(int i) {
        double spread = volatility[i] * Math.sqrt(years[i]);
        double upper = (StrictMath.log(spot[i] / strike[i]) + RATE * years[i]) / spread + spread / 2;
        double lower = upper - spread;
        double discounted = discounted(i);
        call[i] = spot[i] * normal(upper) - discounted * normal(lower);
        put[i] = discounted * normal(-lower) - spot[i] * normal(-upper);
    }

    double discounted(int i) {
        return strike[i] * StrictMath.exp(-RATE * years[i]);
    }

    /** The cumulative normal distribution, by Abramowitz and Stegun's formula 26.2.17. */
    static double normal(double x) {
        double t = 1 / (1 + 0.2316419 * Math.abs(x));
        double series = t * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
        double tail = 0.3989422804014327 * StrictMath.exp(-x * x / 2) * series;
        return x < 0 ? tail : 1 - tail;
    }
}
