// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/numerics/netmimo-covariance.h"
#include "../../model/numerics/netmimo-kernels.h"
#include "../../model/numerics/netmimo-packed.h"
#include "../support/netmimo-test-support.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace ns3::netmimo::tests::kernels_suite
{
namespace
{

using Complex = Kernels::Complex;
using Values = std::vector<Complex>;

Values
Draw(const Kernels& kernels, size_t count, uint32_t seed)
{
    std::mt19937 random(seed);
    GeneratorLanes lanes;
    std::generate(std::begin(lanes.words), std::end(lanes.words), std::ref(random));
    Values values(count + 1, Complex{7, 7});
    kernels.drawGaussians(lanes, values.data(), count);
    if (values.back() != Complex{7, 7})
    {
        throw std::logic_error("the kernel wrote past its output");
    }
    values.pop_back();
    return values;
}

std::complex<double>
Dot(const Complex* a, const Complex* b, size_t length)
{
    std::complex<double> sum;
    for (size_t i = 0; i < length; ++i)
    {
        sum += std::conj(std::complex<double>(a[i])) * std::complex<double>(b[i]);
    }
    return sum;
}

void
DrawsAreGaussian(Check& t, const Kernels& kernels)
{
    const Values z = Draw(kernels, 400037, 1);
    std::vector<double> parts;
    Mean power;
    Mean tail;
    for (const Complex value : z)
    {
        power.Add(std::norm(value));
        tail.Add(std::norm(value) > 6 ? 1 : 0);
        parts.insert(parts.end(), {value.real(), value.imag()});
    }
    t.Near(power.Get(), 1, 4 * power.GetError(), "unit variance");
    t.Near(tail.Get(), std::exp(-6), 4 * tail.GetError(), "exponential tail");

    // These lags pair the halves of a Box-Muller pair, and draws of one generator.
    for (const size_t lag : {1, 4, 8, 16, 32})
    {
        Mean product;
        Mean squares;
        for (size_t i = 0; i + lag < parts.size(); i += 3)
        {
            product.Add(parts[i] * parts[i + lag]);
            squares.Add((parts[i] * parts[i] - 0.5) * (parts[i + lag] * parts[i + lag] - 0.5));
        }
        t.Near(product.Get(), 0, 4 * product.GetError(), Concatenate("correlation at ", lag));
        t.Near(squares.Get(), 0, 4 * squares.GetError(), Concatenate("dependence at ", lag));
    }

    std::sort(parts.begin(), parts.end());
    double farthest = 0;
    for (size_t i = 0; i < parts.size(); ++i)
    {
        farthest =
            std::max(farthest, std::abs(std::erfc(-parts[i]) / 2 - (i + 0.5) / parts.size()));
    }
    t.Between(farthest * std::sqrt(parts.size()), 0, 1.95, "Kolmogorov-Smirnov at 0.1%");
}

void
CheckAmplitudes(Check& t, const Kernels& kernels, size_t antennas, size_t beamCount, size_t users)
{
    const size_t stride = antennas + 7;
    const double tolerance = 1e-5 * std::max(antennas / 13.0, 1.0); // Rounding grows with the sum.
    const Values beams = Draw(kernels, stride * beamCount, 2);
    const Values channels = Draw(kernels, antennas * users, 3);
    Values work(2 * antennas * beamCount);
    std::vector<float> out(2 * beamCount * users, 1);
    kernels.addAmplitudes(beams.data(),
                          stride,
                          channels.data(),
                          antennas,
                          beamCount,
                          users,
                          work.data(),
                          out.data());
    for (size_t user = 0; user < users; ++user)
    {
        for (size_t beam = 0; beam < beamCount; ++beam)
        {
            const auto expected = Dot(&beams[beam * stride], &channels[user * antennas], antennas);
            t.Near(out[2 * beamCount * user + beam], 1 + expected.real(), tolerance, "real");
            t.Near(out[2 * beamCount * user + beamCount + beam],
                   1 + expected.imag(),
                   tolerance,
                   "imag");
        }
    }
}

void
AmplitudesAreInnerProducts(Check& t, const Kernels& kernels)
{
    for (const size_t beamCount : {1, 2, 5, 12, 13, 31})
    {
        CheckAmplitudes(t, kernels, 13, beamCount, 31);
        CheckAmplitudes(t, kernels, 70, beamCount, 4);
        CheckAmplitudes(t, kernels, 1, beamCount, 1);
    }
}

void
PseudoInverseInverts(Check& t, const Kernels& kernels)
{
    constexpr size_t rows = 45;
    constexpr size_t columns = 37;
    constexpr size_t beamCount = 11;
    Values a = Draw(kernels, rows * columns, 4);
    for (auto column = a.begin(); column != a.end(); column += rows)
    {
        const auto length = static_cast<float>(std::sqrt(Dot(&*column, &*column, rows).real()));
        std::for_each(column, column + rows, [length](Complex& z) { z /= length; });
    }
    Values work(2 * columns * (rows + 2 * columns));
    Values beams(rows * beamCount);
    const auto invert = [&] {
        return kernels.pseudoInvert(a.data(), rows, columns, beamCount, work.data(), beams.data());
    };
    t.True(invert(), "accepts a regular matrix");
    for (size_t i = 0; i < columns * beamCount; ++i)
    {
        const size_t column = i % columns;
        const size_t beam = i / columns;
        const auto product = Dot(&a[column * rows], &beams[beam * rows], rows);
        t.Near(std::abs(product - (column == beam ? 1.0 : 0.0)), 0, 1e-4, "A^H V = I");
    }
    std::copy_n(&a[20 * rows], rows, &a[30 * rows]);
    t.True(!invert(), "refuses parallel columns");
}

void
HermitianKernelsAgreeWithEigen(Check& t, const Kernels& kernels)
{
    for (const Eigen::Index size : {1, 3, 8, 13})
    {
        const Values draws = Draw(kernels, size * (size + 3), size);
        const Eigen::MatrixXcd all =
            Eigen::Map<const Eigen::MatrixXcf>(draws.data(), size, size + 3)
                .cast<std::complex<double>>();
        const Eigen::MatrixXcd root = all.rightCols(size + 2);
        const Eigen::MatrixXcd matrix = 3 * root.lazyProduct(root.adjoint());
        Eigen::MatrixXd half = Eigen::MatrixXd::Zero(size, size);
        Eigen::MatrixXd packed = half;
        kernels.addGram(1.5, SplitColumns(root).data(), size, size + 2, half.data());
        kernels.addScaled(2, half.data(), half.size(), packed.data());
        t.Near((Unpack(packed) - matrix).norm(), 0, 1e-10, "sums");
        for (const Eigen::Index offset : {1, 2, 3})
        {
            Eigen::VectorXd shifted = Eigen::VectorXd::Zero(offset + half.size());
            kernels.addGram(1.5, SplitColumns(root).data(), size, size + 2, &shifted[offset]);
            t.True(shifted.tail(half.size()) == Eigen::VectorXd::Map(half.data(), half.size()),
                   "the same bits at any address");
        }

        const Eigen::MatrixXd x = SplitColumns(all.col(0));
        Eigen::MatrixXd y = x;
        kernels.multiply(packed.data(), size, size, x.data(), y.data());
        t.Near((y - SplitColumns(matrix.lazyProduct(all.col(0)).eval())).norm(), 0, 1e-10, "A x");
        Eigen::MatrixXd factor(Pad(size), 2 * size);
        t.True(kernels.factorise(packed.data(), size, size, factor.data()), "it is positive");
        Eigen::MatrixXd halfway = y;
        kernels.solve(factor.data(), size, halfway.data(), true);
        t.Near(halfway.squaredNorm(), x.cwiseProduct(y).sum(), 1e-8, "|L^-1 A x|^2 = x^H A x");
        kernels.solve(factor.data(), size, y.data(), false);
        t.Near((y - x).norm(), 0, 1e-10, "A^-1 A x");
        packed(size - 1, size - 1) = 0;
        t.True(!kernels.factorise(packed.data(), size, size, factor.data()), "and no longer");
    }
}

void
ListsWhatIsAbove(Check& t, const Kernels& kernels)
{
    std::mt19937 random(2);
    for (size_t count = 0; count < 200; ++count)
    {
        // Whole numbers, so that some equal the limit. The limit leaves all, some or none.
        const double limit = random() % 6 - 1.0;
        std::vector<double> values(count);
        std::vector<uint32_t> expected;
        for (uint32_t place = 0; place < count; ++place)
        {
            values[place] = random() % 5;
            expected.insert(expected.end(), values[place] > limit ? 1 : 0, place);
        }
        std::vector<uint32_t> places(count);
        places.resize(kernels.listAbove(limit, values.data(), count, places.data()));
        t.True(places == expected, Concatenate("the places among ", count));
    }
}

Check::Body
OnEachInstructionSet(void (*test)(Check&, const Kernels&))
{
    return [test](Check& t) {
        test(t, BASELINE_KERNELS);
        test(t, GetKernels());
    };
}

void
CovariancesKeepTheirEntries(Check& t)
{
    std::mt19937 random(1);
    const auto draw = [&random] { return 1.0 * random() / std::mt19937::max(); };
    for (const Eigen::Index size : {1, 2, 7, 10})
    {
        const Eigen::VectorXd diagonals = Eigen::VectorXd::NullaryExpr(2 * size - 1, draw);
        const Eigen::MatrixXd toeplitz =
            Eigen::MatrixXd::NullaryExpr(size, size, [&](Eigen::Index row, Eigen::Index column) {
                return diagonals[size - 1 + row - column];
            });
        const Eigen::MatrixXd other = Eigen::MatrixXd::NullaryExpr(size, size, draw);
        t.Equal(Covariance(toeplitz).CountBytes(),
                sizeof(double) * diagonals.size(),
                "one number for each diagonal");
        for (const Eigen::MatrixXd& packed : {toeplitz, other})
        {
            const Covariance covariance(packed);
            t.True(covariance.Expand() == packed, "the entries");
            const Eigen::MatrixXcd x = Unpack(other).col(0);
            Eigen::MatrixXd y(Pad(size), 2);
            covariance.Multiply(SplitColumns(x).data(), y.data());
            t.Near((JoinColumns(y, size) - Unpack(packed).lazyProduct(x)).norm(), 0, 1e-12, "A x");
            for (const Eigen::MatrixXd& second : {Eigen::MatrixXd(toeplitz.transpose()), other})
            {
                t.Near(covariance.Trace(Covariance(second)),
                       Unpack(packed).lazyProduct(Unpack(second)).trace().real(),
                       1e-12,
                       "the trace");
                Covariance sum;
                sum.SetIdentity(size, 5);
                sum.Add(2, covariance);
                sum.Add(3, Covariance(second));
                t.True((sum.Expand() - 2 * packed - 3 * second)
                           .isApprox(5 * Eigen::MatrixXd::Identity(size, size)),
                       "a sum");
            }
            Covariance outer;
            outer.SetOuterProduct(x);
            t.True(Unpack(outer.Expand()).isApprox(x.lazyProduct(x.adjoint())), "x x^H");
        }
    }
}

const Suite g_suite(
    "netmimo-kernels",
    {{"draws are Gaussian", OnEachInstructionSet(DrawsAreGaussian)},
     {"amplitudes are inner products", OnEachInstructionSet(AmplitudesAreInnerProducts)},
     {"Hermitian kernels agree with Eigen", OnEachInstructionSet(HermitianKernelsAgreeWithEigen)},
     {"lists what is above", OnEachInstructionSet(ListsWhatIsAbove)},
     {"covariances keep their entries", CovariancesKeepTheirEntries},
     {"the pseudo-inverse inverts", OnEachInstructionSet(PseudoInverseInverts)}});

} // namespace
} // namespace ns3::netmimo::tests::kernels_suite
