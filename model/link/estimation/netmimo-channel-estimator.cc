// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-channel-estimator.h"

#include "../../numerics/netmimo-packed.h"

#include "ns3/netmimo-config-error.h"

#include <utility>

namespace ns3::netmimo
{

ChannelEstimator::ChannelEstimator(AirInterface& air, Estimation method)
    : m_air(air),
      m_method(method)
{
}

void
ChannelEstimator::StartTransmission()
{
    const TransmissionIndex& index = m_air.GetIndex();
    m_white = m_air.GetStore().fading->IsWhite();
    ++m_transmissions;
    m_senders.resize(index.GetPilotLength());
    for (auto& senders : m_senders)
    {
        senders.clear();
    }
    for (uint32_t beam = 0; beam < index.GetUsers().size(); ++beam)
    {
        m_senders[index.GetPilot(beam)].push_back(beam);
    }
}

bool
ChannelEstimator::AreParallel(bool overSites) const
{
    return m_method == Estimation::LEAST_SQUARES || (m_white && !overSites);
}

const ChannelStore::Moments&
ChannelEstimator::Describe(uint32_t beam, uint32_t site)
{
    return m_air.GetStore().GetMoments(site, m_air.GetIndex().GetUsers()[beam], m_moments);
}

ChannelEstimator::Pilot&
ChannelEstimator::GetPilot(uint32_t pilot, uint32_t site)
{
    const TransmissionIndex& index = m_air.GetIndex();
    const Eigen::Index antennas = m_air.GetNAntennas();
    const size_t count = index.GetSites().size() * index.GetPilotLength();
    if (32.0 * count * antennas * antennas > 4e9)
    {
        Refuse("the covariances of ",
               antennas,
               " antennas on ",
               count,
               " pilots need more than 4 GB; use fewer antennas or cells, or independent fading");
    }
    m_pilots.resize(std::max(m_pilots.size(), count));
    Pilot& known = m_pilots[size_t{index.GetSiteRank(site)} * index.GetPilotLength() + pilot];
    if (known.transmission == m_transmissions)
    {
        return known;
    }
    double white = index.GetTable().GetRelativePower(site);
    const auto getEnergy = [&](uint32_t beam) {
        return index.GetPilotEnergy(beam) * index.GetGain(beam, site);
    };
    for (const uint32_t beam : m_senders[pilot])
    {
        white += m_air.IsWeak(beam, site) ? getEnergy(beam) : 0;
    }
    m_sum.SetIdentity(antennas, white);
    known.mean.setZero(antennas);
    for (const uint32_t beam : m_senders[pilot])
    {
        if (!m_air.IsWeak(beam, site))
        {
            const auto& [mean, covariance] = Describe(beam, site);
            m_sum.Add(getEnergy(beam), covariance);
            known.mean.head(mean.size()) += std::sqrt(getEnergy(beam)) * mean;
        }
    }
    known.factor.resize(Pad(antennas), 2 * antennas);
    if (!m_sum.Factorise(known.factor.data()))
    {
        Refuse("the pilots at site ",
               site,
               " have no valid covariance; lower the pilot power, or "
               "make that of ",
               m_air.GetStore().fading->GetInstanceTypeId().GetName(),
               " positive semidefinite");
    }
    known.transmission = m_transmissions;
    return known;
}

ChannelEstimator::Link
ChannelEstimator::Prepare(uint32_t beam, uint32_t site)
{
    const TransmissionIndex& index = m_air.GetIndex();
    const double root = std::sqrt(index.GetPilotEnergy(beam));
    const double gain = index.GetGain(beam, site);
    if (m_air.IsWeak(beam, site))
    {
        return {beam, site, gain};
    }
    if (m_method == Estimation::LEAST_SQUARES)
    {
        // Below this the estimate would overflow, and is all noise anyway.
        return {beam, site, gain, root > 1e-15 ? 1 / root : 0};
    }
    if (m_white)
    {
        return {beam, site, gain, root * gain / index.GetHeardEnergy(beam, site)};
    }
    const ChannelStore::Moments& moments = Describe(beam, site);
    return {beam, site, gain, root * gain, &moments == &m_moments ? nullptr : &moments};
}

void
ChannelEstimator::Estimate(const Link& link, MatrixView estimate)
{
    const TransmissionIndex& index = m_air.GetIndex();
    const auto [beam, site, gain, weight, moments] = link;
    const MatrixView pilots = m_air.GetHeardPilots(site);
    const auto heard = pilots.col(index.GetPilot(beam));
    if (AreParallel(false) || (moments == nullptr && m_air.IsWeak(beam, site)))
    {
        estimate = static_cast<float>(weight) * heard;
        return;
    }
    const Eigen::Index antennas = heard.size();
    Pilot& pilot = GetPilot(index.GetPilot(beam), site);
    if (std::exchange(pilot.block, m_air.blocks) != m_air.blocks)
    {
        pilot.whitened.setZero(Pad(antennas), 2);
        pilot.whitened.topRows(antennas) << heard.real().cast<double>() - pilot.mean.real(),
            heard.imag().cast<double>() - pilot.mean.imag();
        GetKernels().solve(pilot.factor.data(), antennas, pilot.whitened.data(), false);
    }
    const auto& [mean, covariance] = moments != nullptr ? *moments : Describe(beam, site);
    m_product.resize(Pad(antennas), 2);
    covariance.Multiply(pilot.whitened.data(), m_product.data());
    estimate.real() = (weight * m_product.col(0).head(antennas)).cast<float>();
    estimate.imag() = (weight * m_product.col(1).head(antennas)).cast<float>();
    estimate.topRows(mean.size()) += (std::sqrt(gain) * mean).cast<std::complex<float>>();
}

void
ChannelEstimator::Guess(uint32_t beam, uint32_t site, MatrixView guess)
{
    guess.setZero();
    if (!m_white && !m_air.IsWeak(beam, site))
    {
        const Eigen::VectorXcd& mean = Describe(beam, site).mean;
        guess.topRows(mean.size()) =
            (std::sqrt(m_air.GetIndex().GetGain(beam, site)) * mean).cast<std::complex<float>>();
    }
}

void
ChannelEstimator::AddError(uint32_t beam,
                           uint32_t site,
                           bool estimated,
                           double weight,
                           Eigen::MatrixXd& sum)
{
    const TransmissionIndex& index = m_air.GetIndex();
    const double energy = index.GetPilotEnergy(beam);
    const bool leastSquares = m_method == Estimation::LEAST_SQUARES;
    estimated = estimated && energy > 1e-30 && !m_air.IsWeak(beam, site);
    if (m_white || m_air.IsWeak(beam, site))
    {
        const double gain = index.GetGain(beam, site);
        const double error = !estimated     ? gain
                             : leastSquares ? index.GetHeardEnergy(beam, site) / energy - gain
                                            : gain - index.GetEstimateVariance(beam, site);
        sum.diagonal().array() += weight * std::max(error, 0.0);
        return;
    }
    const Eigen::Index antennas = sum.rows();
    const double gain = index.GetGain(beam, site);
    const Pilot* pilot = estimated ? &GetPilot(index.GetPilot(beam), site) : nullptr;
    const auto& [mean, covariance] = Describe(beam, site);
    covariance.AddTo((estimated && leastSquares ? -weight : weight) * gain, sum);
    if (pilot == nullptr)
    {
        return;
    }
    if (leastSquares)
    {
        Eigen::MatrixXcd root(antennas, antennas + 1); // Of Psi / E, and the bias beside it
        root.leftCols(antennas).real() = pilot->factor.topLeftCorner(antennas, antennas);
        root.leftCols(antennas).imag() = pilot->factor.topRightCorner(antennas, antennas);
        root.col(antennas) = pilot->mean;
        root.col(antennas).head(mean.size()) -= std::sqrt(energy * gain) * mean;
        AddGram(weight / energy, SplitColumns(root), sum);
        return;
    }
    // With Psi = L L^H, the term R Psi^-1 R is the Gram matrix of L^-1 R.
    Eigen::MatrixXd whitened = SplitColumns(Unpack(covariance.Expand()));
    Solve(pilot->factor, whitened, true);
    Eigen::MatrixXd adjoint = Eigen::MatrixXd::Zero(whitened.rows(), whitened.cols());
    for (Eigen::Index to = 0; to < antennas; ++to)
    {
        for (Eigen::Index from = 0; from < antennas; ++from)
        {
            adjoint(from, 2 * to) = whitened(to, 2 * from);
            adjoint(from, 2 * to + 1) = -whitened(to, 2 * from + 1);
        }
    }
    AddGram(-weight * energy * gain * gain, adjoint, sum);
}

} // namespace ns3::netmimo
