// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-correlated-fading.h"

#include "../../numerics/netmimo-kernels.h"
#include "../../support/netmimo-attributes.h"
#include "../../support/netmimo-nearest-valid.h"

#include "ns3/double.h"
#include "ns3/uinteger.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(CorrelatedFading);

namespace
{

constexpr double DEGREE = M_PI / 180;

/// \return how many even steps round the circle integrate a Gaussian times the array's harmonics
int
CountSteps(double apertureWavelengths, double spreadDeg)
{
    // Even steps integrate every harmonic below their number exactly. A plane wave has about
    // 2 pi aperture of them (Jacobi and Anger's expansion), and the Gaussian adds 5 / spread.
    return static_cast<int>(2 * M_PI * apertureWavelengths + 5 / (spreadDeg * DEGREE)) + 8;
}

/// The steps round the circle that lie near an angle, with the root of a Gaussian density.
class Lobe
{
  public:
    Lobe(double angle, double spreadDeg, int steps)
    {
        const double middle = angle * steps / (2 * M_PI);
        const double spread = spreadDeg * steps / 360;
        const auto lowest = static_cast<int>(std::ceil(middle - 4.5 * spread));
        count = static_cast<int>(std::floor(middle + 4.5 * spread)) - lowest + 1;
        first = (lowest % steps + steps) % steps;
        // From step to step a Gaussian changes by a factor, which itself changes by a constant one.
        // Its scale does not matter.
        m_factor = std::exp(-(lowest - middle + 0.5) / (2 * spread * spread));
        m_change = std::exp(-1 / (2 * spread * spread));
    }

    /// Append the roots, which start at this value.
    void Append(double root, std::vector<double>& roots) const
    {
        roots.resize(roots.size() + count);
        double factor = m_factor;
        for (auto entry = roots.end() - count; entry != roots.end(); ++entry, factor *= m_change)
        {
            *entry = root;
            root *= factor;
        }
    }

    int first; //!< Of its steps
    int count; //!< They may go round more than once

  private:
    double m_factor;
    double m_change;
};

} // namespace

TypeId
CorrelatedFading::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::CorrelatedFading")
            .SetParent<FadingModel>()
            .SetGroupName("NetMimo")
            .AddConstructor<CorrelatedFading>()
            .AddAttribute("Rows",
                          "Of each site's array, one above the other; 1 for a linear array.",
                          AT_CREATION,
                          UintegerValue(1),
                          MakeUintegerAccessor(&CorrelatedFading::m_rows),
                          MakeUintegerChecker<uint32_t>(1, 1024))
            .AddAttribute("Spacing",
                          "Between neighbouring antennas, in wavelengths.",
                          AT_CREATION,
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&CorrelatedFading::m_spacing),
                          MakeDoubleChecker<double>(0.01, 10))
            .AddAttribute("AzimuthSpread",
                          "Standard deviation of the waves' azimuth, in degrees.",
                          AT_CREATION,
                          DoubleValue(10),
                          MakeDoubleAccessor(&CorrelatedFading::m_azimuthSpreadDeg),
                          MakeDoubleChecker<double>(0.1, 180))
            .AddAttribute("ElevationSpread",
                          "The same for their elevation, at an array of several rows.",
                          AT_CREATION,
                          DoubleValue(10),
                          MakeDoubleAccessor(&CorrelatedFading::m_elevationSpreadDeg),
                          MakeDoubleChecker<double>(0.1, 180));
    return tid;
}

Eigen::Index
CorrelatedFading::CountColumns(Eigen::Index antennas) const
{
    if (antennas % m_rows != 0)
    {
        const auto divides = [antennas](uint32_t rows) { return antennas % rows == 0; };
        Refuse(antennas,
               " antennas do not fill ",
               m_rows,
               " rows; set Rows to ",
               NearestValid(m_rows, std::min<Eigen::Index>(antennas, 1024), divides));
    }
    return antennas / m_rows;
}

void
CorrelatedFading::Steer(const Vector& direction, double phase, WideMatrixView wave) const
{
    const Eigen::Index columns = CountColumns(wave.size());
    // A user at the array itself has no direction, and counts as straight ahead.
    const double scale = 2 * M_PI * m_spacing / std::max(direction.GetLength(), 1e-9);
    for (Eigen::Index row = 0; row < m_rows; ++row)
    {
        for (Eigen::Index column = 0; column < columns; ++column)
        {
            wave(row * columns + column) =
                std::polar(1.0, phase + scale * (column * direction.y + row * direction.z));
        }
    }
}

const CorrelatedFading::Grid&
CorrelatedFading::GetGrid(Eigen::Index antennas) const
{
    const std::lock_guard lock(m_mutex);
    if (const auto known = m_grids.find(antennas); known != m_grids.end())
    {
        return known->second;
    }
    const double width = m_spacing * (CountColumns(antennas) - 1);
    const double diagonal = std::hypot(width, m_spacing * (m_rows - 1));
    Grid grid{CountSteps(width, m_azimuthSpreadDeg),
              m_rows > 1 ? CountSteps(diagonal, m_elevationSpreadDeg) : 1,
              {},
              {}};
    if (24.0 * antennas * grid.azimuths * grid.elevations > 2e9)
    {
        Refuse("the plane waves at ",
               antennas,
               " antennas need more than 2 GB; use fewer antennas or wider spreads");
    }
    grid.wide.resize(antennas, grid.azimuths * grid.elevations);
    for (int wave = 0; wave < grid.wide.cols(); ++wave)
    {
        const std::div_t steps = std::div(wave, grid.azimuths);
        const double azimuth = 2 * M_PI * steps.rem / grid.azimuths;
        const double elevation = 2 * M_PI * steps.quot / grid.elevations;
        const Point ground = std::cos(elevation) * std::polar(1.0, azimuth);
        Steer(ToVector(ground, std::sin(elevation)), 0, {grid.wide.col(wave).data(), antennas, 1});
    }
    const Eigen::Index padded = Pad(antennas);
    grid.split.resize(2 * padded * grid.wide.cols());
    Eigen::Map<Eigen::MatrixXf> split(grid.split.data(), 2 * padded, grid.wide.cols());
    split.topRows(antennas) = grid.wide.real().cast<float>();
    split.middleRows(padded, antennas) = grid.wide.imag().cast<float>();
    return m_grids[antennas] = std::move(grid);
}

void
CorrelatedFading::FindSpectrum(const Grid& grid, const Vector& direction, Spectrum& spectrum) const
{
    const auto [x, y, z] = direction;
    const Lobe across(m_rows == 1 ? std::atan2(y, std::sqrt(x * x + z * z)) : std::atan2(y, x),
                      m_azimuthSpreadDeg,
                      grid.azimuths);
    spectrum.arcs.clear();
    spectrum.amplitudes.clear();
    const auto addRing = [&](int ring, double root) {
        across.Append(root, spectrum.amplitudes);
        for (int first = across.first, left = across.count; left > 0; first = 0)
        {
            const int count = std::min(left, grid.azimuths - first);
            spectrum.arcs.emplace_back(ring * grid.azimuths + first, count);
            left -= count;
        }
    };
    if (m_rows == 1)
    {
        addRing(0, 1);
    }
    else
    {
        const Lobe up(std::atan2(z, std::hypot(x, y)), m_elevationSpreadDeg, grid.elevations);
        std::vector<double> roots;
        up.Append(1, roots);
        for (int step = 0; step < up.count; ++step)
        {
            addRing((up.first + step) % grid.elevations, roots[step]);
        }
    }
    Eigen::Map<Eigen::VectorXd> amplitudes(spectrum.amplitudes.data(), spectrum.amplitudes.size());
    amplitudes *= 1 / amplitudes.norm();
}

void
CorrelatedFading::DoDrawBlock(const FadingBlock& block, MatrixView channels)
{
    struct Memory
    {
        Spectrum spectrum;
        std::vector<std::complex<float>> normals;
        std::vector<float> sum;
    };

    thread_local Memory memory;
    auto& [spectrum, normals, sum] = memory;
    const Grid& grid = GetGrid(channels.rows());
    const size_t width = Pad(channels.rows());
    sum.resize(2 * width);
    channels.setZero();
    for (Eigen::Index column = 0; column < channels.cols(); ++column)
    {
        FindSpectrum(grid, block.gains.GetOffset(block.users[column], block.site), spectrum);
        const size_t waves = spectrum.amplitudes.size();
        normals.resize(waves);
        block.random.Draw(normals.data(), waves);
        // All numbers are independent, so the first half may be the real parts.
        auto* weights = reinterpret_cast<float*>(normals.data());
        for (size_t wave = 0; wave < waves; ++wave)
        {
            const auto amplitude = static_cast<float>(spectrum.amplitudes[wave]);
            weights[wave] *= amplitude;
            weights[waves + wave] *= amplitude;
        }
        auto* __restrict entries = reinterpret_cast<float*>(channels.col(column).data());
        const float* parts = sum.data();
        for (const auto& [first, count] : spectrum.arcs)
        {
            GetKernels().sumProducts(&grid.split[2 * width * first],
                                     width,
                                     weights,
                                     waves,
                                     count,
                                     sum.data(),
                                     width);
            weights += count;
            for (Eigen::Index row = 0, rows = channels.rows(); row < rows; ++row)
            {
                entries[2 * row] += parts[row];
                entries[2 * row + 1] += parts[width + row];
            }
        }
    }
}

void
CorrelatedFading::GetCovariance(uint32_t site,
                                uint32_t user,
                                const GainTable& gains,
                                WideMatrixView covariance) const
{
    const Eigen::Index antennas = covariance.rows();
    const Eigen::Index columns = CountColumns(antennas);
    const Grid& grid = GetGrid(antennas);

    // An entry depends only on the step between its antennas. Those from the two ends of the first
    // row to all others are every step that does not lead down.
    Eigen::VectorXcd fromLeft = Eigen::VectorXcd::Zero(antennas);
    Eigen::VectorXcd fromRight = fromLeft;
    Spectrum spectrum;
    FindSpectrum(grid, gains.GetOffset(user, site), spectrum);
    const double* amplitude = spectrum.amplitudes.data();
    for (const auto& [first, count] : spectrum.arcs)
    {
        for (int wave = first; wave < first + count; ++wave, ++amplitude)
        {
            const double power = *amplitude * *amplitude;
            fromLeft += power * grid.wide.col(wave);
            if (m_rows > 1)
            {
                fromRight +=
                    (power * std::conj(grid.wide(columns - 1, wave))) * grid.wide.col(wave);
            }
        }
    }
    for (Eigen::Index from = 0; from < antennas; ++from)
    {
        const Eigen::Index left = from % columns;
        const Eigen::Index rowStart = from - left;
        for (Eigen::Index up = 0; rowStart + up < antennas; up += columns)
        {
            auto targets = covariance.col(from).segment(rowStart + up, columns);
            targets.head(left) = fromRight.segment(up + columns - 1 - left, left);
            targets.tail(columns - left) = fromLeft.segment(up, columns - left);
        }
        covariance.col(from).head(from) = covariance.row(from).head(from).adjoint();
    }
}

} // namespace ns3::netmimo
