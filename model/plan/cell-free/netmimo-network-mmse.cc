// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-network-mmse.h"

#include <Eigen/LU>
#include <numeric>
#include <utility>

namespace ns3::netmimo
{

namespace
{

/// Invert the first rows and columns of a positive definite matrix in place, by Gauss and Jordan.
/// For the dozen streams of a pilot this is several times faster than Eigen's factorisations.
void
Invert(Eigen::MatrixXd& matrix, Eigen::Index size)
{
    for (Eigen::Index step = 0; step < size; ++step)
    {
        double* pivots = matrix.col(step).data();
        // The matrices here exceed the identity, and only rounding can make a pivot less than 1.
        const double inverse = 1 / std::max(pivots[step], 1.0);
        for (Eigen::Index other = 0; other < size; ++other)
        {
            double* column = matrix.col(other).data();
            const double factor = column[step] * inverse;
            for (Eigen::Index row = 0; other != step && row < size; ++row)
            {
                column[row] -= factor * pivots[row];
            }
            column[step] = other != step ? factor : column[step];
        }
        matrix.col(step).head(size) *= -inverse;
        pivots[step] = inverse;
    }
}

} // namespace

NetworkMmse::NetworkMmse(const GainTable& gains, uint32_t antennas, std::vector<Pilot> pilots)
    : pilots(std::move(pilots)),
      m_gains(&gains),
      m_antennas(gains.GetNSites()),
      m_pilotNoise(gains.GetNSites()),
      m_noises(Eigen::ArrayXd::Ones(gains.GetNSites())),
      m_amplitudes(gains.GetNSites(), 0), // Even an empty pilot needs a row for each site.
      m_combiners(gains.GetNSites(), 0)
{
    for (uint32_t site = 0; site < gains.GetNSites(); ++site)
    {
        m_antennas[site] = gains.GetAntennas(site, antennas);
        m_pilotNoise[site] = gains.GetRelativePower(site);
    }
    m_arrayGains = m_antennas;
}

void
NetworkMmse::Evaluate(Pilot& pilot)
{
    const Eigen::Index count = pilot.size();
    if (count > m_errors.cols())
    {
        m_errors.resize(count, count);
        m_amplitudes.resize(m_antennas.size(), count);
        m_combiners.resize(m_antennas.size(), count);
    }
    m_heard = m_pilotNoise;
    m_load.setZero(m_antennas.size());
    for (const Stream& stream : pilot)
    {
        m_heard += stream.energy.value * GetGains(stream);
        m_load += stream.power.value * GetGains(stream);
    }
    m_scratch = m_heard.rsqrt();
    for (Eigen::Index k = 0; k < count; ++k)
    {
        m_amplitudes.col(k) = std::sqrt(pilot[k].power.value * pilot[k].energy.value) *
                              GetGains(pilot[k]) * m_scratch;
    }
    for (Eigen::Index k = 0; k < count; ++k)
    {
        m_scratch = m_amplitudes.col(k).array() * m_arrayGains;
        for (Eigen::Index j = 0; j <= k; ++j)
        {
            m_errors(j, k) = m_errors(k, j) = m_scratch.matrix().dot(m_amplitudes.col(j));
        }
        m_errors(k, k) += 1;
    }
    Invert(m_errors, count);
    for (Eigen::Index k = 0; k < count; ++k)
    {
        m_combiners.col(k).noalias() = m_amplitudes.leftCols(count) * m_errors.col(k).head(count);
        m_load += m_amplitudes.col(k).array() * (m_combiners.col(k) - m_amplitudes.col(k)).array();
        pilot[k].sinr = std::max(1 / m_errors(k, k) - 1, 0.0);
    }
    m_load = m_load.max(0);
}

double
NetworkMmse::SumPowers() const
{
    double sum = 0;
    for (const Pilot& pilot : pilots)
    {
        for (const Stream& stream : pilot)
        {
            sum += stream.power.value * GetNoise(stream);
        }
    }
    return sum;
}

void
NetworkMmse::Solve()
{
    const Eigen::Index sites = m_antennas.size();
    const double surplus = SumPowers() / sites;
    for (Pilot& pilot : pilots)
    {
        for (Stream& stream : pilot)
        {
            stream.power.value /= surplus;
        }
    }
    // Newton's method on the logarithms of the array gains.
    constexpr int mostSteps = 100;
    constexpr double tolerance = 0.003;
    for (int step = 0; step < mostSteps; ++step)
    {
        Eigen::ArrayXd load = m_noises;
        Eigen::MatrixXd coupling = Eigen::MatrixXd::Zero(sites, sites);
        for (Pilot& pilot : pilots)
        {
            Evaluate(pilot);
            load += m_load;
            coupling += (m_amplitudes.leftCols(pilot.size()) *
                         m_combiners.leftCols(pilot.size()).transpose())
                            .cwiseAbs2();
        }
        m_jacobian = -coupling;
        m_jacobian.diagonal().array() += load / m_arrayGains;
        const Eigen::ArrayXd change =
            m_jacobian.ldlt().solve((m_antennas / m_arrayGains - load).matrix()).array() /
            m_arrayGains;
        if (!(change.abs().maxCoeff() > tolerance))
        {
            return;
        }
        m_arrayGains *= change.min(2).max(-2).exp();
    }
}

void
NetworkMmse::FindPrices()
{
    // The utility falls by c for each unit of a stream's mean squared error, which is 1 / (1 +
    // SINR).
    const auto getWeights = [](const Pilot& pilot) {
        Eigen::VectorXd weights(pilot.size());
        std::transform(pilot.begin(), pilot.end(), weights.begin(), [](const Stream& stream) {
            return stream.marginal * (1 + stream.sinr) * (1 + stream.sinr) /
                   std::max(stream.sinr, 1e-30);
        });
        return weights;
    };
    Eigen::VectorXd byArrayGain = Eigen::VectorXd::Zero(m_antennas.size());
    for (Pilot& pilot : pilots)
    {
        Evaluate(pilot);
        byArrayGain += m_combiners.leftCols(pilot.size()).cwiseAbs2() * getWeights(pilot);
    }
    m_prices = m_jacobian.ldlt().solve(byArrayGain).array().max(0);
    m_powerPrice = (m_prices * m_noises).mean();

    for (Pilot& pilot : pilots)
    {
        Evaluate(pilot);
        const Eigen::Index count = pilot.size();
        const auto amplitudes = m_amplitudes.leftCols(count);
        const auto combiners = m_combiners.leftCols(count);
        const Eigen::MatrixXd priced = m_prices.matrix().asDiagonal() * amplitudes;
        Eigen::MatrixXd weights = amplitudes.transpose() * priced;
        weights.diagonal() += getWeights(pilot);
        // The slope over the logarithm of each squared entry of W, which is q E g^2 / psi.
        const Eigen::ArrayXXd slopes =
            amplitudes.array() * (m_arrayGains.matrix().asDiagonal() * combiners * weights *
                                      m_errors.topLeftCorner(count, count) +
                                  priced - m_prices.matrix().asDiagonal() * combiners)
                                     .array();
        const Eigen::ArrayXd byHeard = slopes.rowwise().sum() / m_heard;
        for (Eigen::Index k = 0; k < count; ++k)
        {
            Stream& stream = pilot[k];
            const double own = slopes.col(k).sum();
            stream.power.slope = own - stream.power.value * ((m_prices * GetGains(stream)).sum() +
                                                             m_powerPrice * GetNoise(stream));
            stream.energy.slope = own - stream.energy.value * (byHeard * GetGains(stream)).sum();
        }
    }
}

void
NetworkMmse::BalanceSites()
{
    // A site's downlink power is its price over that of q. Any site may end up with power to spare.
    constexpr double damping = 0.3;
    constexpr double leastNoise = 0.01;
    if (m_powerPrice > 0)
    {
        m_noises =
            (m_noises * (m_prices / m_powerPrice).max(0.5).min(2).pow(damping)).max(leastNoise);
        m_noises /= m_noises.mean();
    }
}

double
NetworkMmse::GetCost(Pilot& pilot)
{
    Evaluate(pilot);
    double cost = (m_prices * m_load).sum();
    for (const Stream& stream : pilot)
    {
        cost += m_powerPrice * stream.power.value * GetNoise(stream);
    }
    return cost;
}

Transmission
NetworkMmse::Compose()
{
    // By pilot, the weights c under which no q could be better are X (mu, 1) at a power price of 1.
    const Eigen::Index sites = m_antennas.size();
    std::vector<Eigen::MatrixXd> solutions;
    Eigen::MatrixXd byArrayGain = Eigen::MatrixXd::Zero(sites, sites + 1);
    for (Pilot& pilot : pilots)
    {
        Eigen::MatrixXd& solution = solutions.emplace_back();
        if (pilot.empty())
        {
            continue; // Eigen's solver refers to the first element even of an empty matrix.
        }
        Evaluate(pilot);
        const Eigen::Index count = pilot.size();
        Eigen::MatrixXd benefits = -m_errors.topLeftCorner(count, count).cwiseAbs2();
        benefits.diagonal() += m_errors.diagonal().head(count);
        Eigen::MatrixXd costs(count, sites + 1);
        for (Eigen::Index k = 0; k < count; ++k)
        {
            const double power = pilot[k].power.value;
            costs.row(k).head(sites) =
                (power * GetGains(pilot[k]) - m_amplitudes.col(k).array().square()).max(0) +
                m_combiners.col(k).array().square();
            costs(k, sites) = power * GetNoise(pilot[k]);
        }
        solution = benefits.ldlt().solve(costs);
        byArrayGain += m_combiners.leftCols(count).cwiseAbs2() * solution;
    }
    Eigen::VectorXd sitePowers = Eigen::VectorXd::Ones(sites + 1);
    sitePowers.head(sites) =
        (m_jacobian - byArrayGain.leftCols(sites)).partialPivLu().solve(byArrayGain.col(sites));
    const Eigen::VectorXd lengths = m_jacobian.ldlt().solve(Eigen::VectorXd::Ones(sites));

    Transmission block{static_cast<uint32_t>(pilots.size()), {}};
    block.dualNoises.assign(m_noises.begin(), m_noises.end());
    std::vector<uint32_t> all(sites);
    std::iota(all.begin(), all.end(), 0);
    for (uint32_t index = 0; index < pilots.size(); ++index)
    {
        Evaluate(pilots[index]);
        for (size_t k = 0, cluster = 0; k < pilots[index].size(); ++k)
        {
            const Stream& stream = pilots[index][k];
            const double power = solutions[index].row(k).dot(sitePowers) *
                                 m_combiners.col(k).cwiseAbs2().dot(lengths);
            if (power > 0 && std::isfinite(power))
            {
                const ServedUser served{stream.user,
                                        index,
                                        power,
                                        stream.energy.value / pilots.size(),
                                        1,
                                        stream.power.value};
                // Users of distinct pilots share a cluster, whose beams are then simulated
                // together.
                if (cluster == block.clusters.size())
                {
                    block.clusters.push_back({all, {}, {}, Beamforming::PARTIAL_MMSE});
                }
                block.clusters[cluster++].served.push_back(served);
            }
        }
    }
    return block;
}

} // namespace ns3::netmimo
