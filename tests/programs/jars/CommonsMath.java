// jars: commons-math3
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialsUtils;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.complex.*;
import org.apache.commons.math3.dfp.DfpField;
import org.apache.commons.math3.distribution.*;
import org.apache.commons.math3.fitting.*;
import org.apache.commons.math3.fraction.*;
import org.apache.commons.math3.geometry.euclidean.threed.*;
import org.apache.commons.math3.linear.*;
import org.apache.commons.math3.ml.clustering.*;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince54Integrator;
import org.apache.commons.math3.optim.linear.*;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.primes.Primes;
import org.apache.commons.math3.random.*;
import org.apache.commons.math3.special.*;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.commons.math3.stat.inference.TestUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.commons.math3.transform.*;
import org.apache.commons.math3.util.*;

public class CommonsMath {
    static void show(Object... values) {
        System.out.println(List.of(values));
    }

    static void algebra() {
        RealMatrix matrix = MatrixUtils.createRealMatrix(new double[][] {{4, 1, 2}, {1, 3, 0}, {2, 0, 5}});
        show(new LUDecomposition(matrix).getSolver().solve(new ArrayRealVector(new double[] {1, 2, 3})), matrix.power(2),
                new EigenDecomposition(matrix).getRealEigenvalue(0), new SingularValueDecomposition(matrix).getConditionNumber(),
                new CholeskyDecomposition(matrix).getDeterminant(), new QRDecomposition(matrix).getR().getEntry(2, 2));
        Fraction[][] exact = {{Fraction.ONE_HALF, Fraction.ONE_THIRD}, {Fraction.ONE_THIRD, Fraction.ONE_QUARTER}};
        show(new FieldLUDecomposition<>(MatrixUtils.createFieldMatrix(exact)).getSolver().getInverse(),
                new BigFraction(0.1).add(1), new ComplexFormat().format(new Complex(1, 2).sqrt()), new DfpField(30).getPi(),
                Primes.primeFactors(600_851_475), CombinatoricsUtils.stirlingS2(12, 5), ArithmeticUtils.gcd(1071, 462),
                new Rotation(Vector3D.PLUS_K, FastMath.PI / 3, RotationConvention.VECTOR_OPERATOR).applyTo(Vector3D.PLUS_I));
        try {
            matrix.multiply(MatrixUtils.createRealIdentityMatrix(2));
        } catch (IllegalArgumentException e) {
            show(e.getClass().getSimpleName(), e.getMessage());
        }
    }

    static void analysis(double[] xs, double[] ys) {
        show(FastMath.exp(1.5), FastMath.log(10), FastMath.sin(1e6), FastMath.pow(2, .3), Gamma.gamma(4.5), Erf.erf(.5),
                new BrentSolver().solve(100, x -> x * x * x - 2, 0, 2), new SimpsonIntegrator().integrate(1000, FastMath::cos, 0, 1),
                new SplineInterpolator().interpolate(xs, ys).value(2.5), PolynomialsUtils.createChebyshevPolynomial(4),
                new DerivativeStructure(1, 2, 0, 2).pow(3).getPartialDerivative(2), Precision.round(2.675, 2),
                new FastFourierTransformer(DftNormalization.STANDARD).transform(ys, TransformType.FORWARD)[1]);
        double[] state = {1};
        new DormandPrince54Integrator(1e-6, 1, 1e-6, 1e-6).integrate(new FirstOrderDifferentialEquations() {
            @Override public int getDimension() { return 1; }
            @Override public void computeDerivatives(double t, double[] y, double[] slope) { slope[0] = -y[0]; }
        }, 0, state, 1, state);
        WeightedObservedPoints points = new WeightedObservedPoints();
        for (int i = 0; i < xs.length; i++) {
            points.add(xs[i], ys[i]);
        }
        LinearConstraintSet limits = new LinearConstraintSet(new LinearConstraint(new double[] {1, 2}, Relationship.LEQ, 14),
                new LinearConstraint(new double[] {3, -1}, Relationship.LEQ, 7));
        show(state[0], PolynomialCurveFitter.create(2).fit(points.toList())[2], new SimplexSolver().optimize(
                new LinearObjectiveFunction(new double[] {3, 4}, 0), limits, GoalType.MAXIMIZE, new NonNegativeConstraint(true)).getValue());
    }

    static void statistics(double[] xs, double[] ys) {
        DescriptiveStatistics summary = new DescriptiveStatistics(ys);
        SimpleRegression line = new SimpleRegression();
        List<DoublePoint> points = new ArrayList<>();
        for (int i = 0; i < xs.length; i++) {
            line.addData(xs[i], ys[i]);
            points.add(new DoublePoint(new double[] {xs[i], ys[i]}));
        }
        show(summary.getSkewness(), summary.getPercentile(30), line.getSlope(), line.getSignificance(), TestUtils.tTest(xs, ys),
                new NormalDistribution().inverseCumulativeProbability(.975), new PoissonDistribution(4).probability(2),
                new BinomialDistribution(new MersenneTwister(1), 10, .3).sample(), new Well19937c(2).nextGaussian(),
                new SobolSequenceGenerator(3).skipTo(5)[2], new DBSCANClusterer<DoublePoint>(4, 1).cluster(points).size());
    }

    public static void main(String[] args) {
        double[] xs = {0, 1, 2, 3, 4, 5, 6, 7};
        double[] ys = {1, 2.5, 4, 9.5, 16, 24, 37, 50};
        algebra();
        analysis(xs, ys);
        statistics(xs, ys);
    }
}
