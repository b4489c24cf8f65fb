// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-block-evaluator.h"

#include "../estimation/netmimo-ageing.h"

namespace ns3::netmimo
{

BlockEvaluator::BlockEvaluator(Precoder& multiUser, Precoder& singleUser, Estimation estimation)
    : m_multiUser(multiUser),
      m_singleUser(singleUser),
      m_controller(air, estimation),
      m_cellFree(air, m_controller)
{
}

void
BlockEvaluator::Load(const Transmission& transmission, ChannelStore& store)
{
    air.Load(transmission, store);
    m_controller.StartTransmission();
    m_transmission = &transmission;
    if (transmission.IsCellFree())
    {
        m_cellFree.Load(transmission);
    }
}

CellFreePrecoder::Details
BlockEvaluator::GetDetails(const ClusterTransmission& cluster) const
{
    return cluster.IsCellFree()
               ? m_cellFree.GetDetails(m_block, air.GetIndex().GetBeam(cluster.served.front().user))
               : CellFreePrecoder::Details();
}

const std::vector<SinrParts>&
BlockEvaluator::Send(const Observer& observer)
{
    m_parts.clear();
    ForEachServed(*m_transmission,
                  [this](const ServedUser& served) { m_parts.push_back({served.user}); });
    for (size_t index = 0; index < m_transmission->clusters.size(); ++index)
    {
        const ClusterTransmission& cluster = m_transmission->clusters[index];
        const auto outcome = cluster.IsCellFree() ? Precoder::Outcome::REGULAR : Precode(cluster);
        const MatrixView beams =
            cluster.IsCellFree() ? m_cellFree.GetBeams(m_block, index) : m_controller.GetBeams();
        air.Couple(cluster, beams, m_parts);
        if (observer)
        {
            observer(index, outcome, beams);
        }
    }
    air.Receive(m_parts);
    return m_parts;
}

Precoder::Outcome
BlockEvaluator::Precode(const ClusterTransmission& cluster)
{
    return m_controller.Precode(cluster,
                                cluster.beamforming == Beamforming::SINGLE_USER ? m_singleUser
                                                                                : m_multiUser);
}

const std::vector<SinrParts>&
BlockEvaluator::Expect(uint32_t block)
{
    const TransmissionIndex& index = air.GetIndex();
    const Carrier& carrier = index.GetTable().GetCarrier();
    const double soundedAt = carrier.GetSoundingTime(
        m_transmission->slotSeconds - GetFronthaulWait(*m_transmission, index.GetTable()));
    const bool downlink = m_transmission->direction == Direction::DOWNLINK;
    air.SetOccasion({soundedAt, air.GetStore().GetMiddle(m_transmission->firstBlock + block)});
    m_parts.clear();
    ForEachServed(*m_transmission,
                  [this](const ServedUser& served) { m_parts.push_back({served.user}); });
    size_t first = 0;
    for (const ClusterTransmission& cluster : m_transmission->clusters)
    {
        Precode(cluster);
        ExpectOwn(cluster,
                  first,
                  m_transmission->slotSeconds + carrier.blockSeconds / 2 - soundedAt);
        // Other clusters count by their mean gains, but for the users whom a site nulls.
        const size_t count = cluster.served.size();
        for (size_t member = 0; member < cluster.sites.size(); ++member)
        {
            std::vector<bool> spared(m_parts.size());
            std::fill_n(spared.begin() + first, count, true);
            for (const NulledUser& null : cluster.nulled)
            {
                if (null.site == ALL_SITES || null.site == cluster.sites[member])
                {
                    std::fill_n(spared.begin() + index.GetBeam(null.user),
                                index.CountStreams(null.user),
                                true);
                }
            }
            const Eigen::ArrayXf lengths =
                m_controller.GetBeams()
                    .middleRows(member * air.GetNAntennas(), air.GetNAntennas())
                    .colwise()
                    .squaredNorm()
                    .transpose();
            double sent = 0;
            double heard = 0;
            for (size_t own = 0; own < count; ++own)
            {
                sent += cluster.served[own].dataPower * lengths[own];
            }
            for (uint32_t beam = 0; beam < m_parts.size(); ++beam)
            {
                const double gain = spared[beam] ? 0 : index.GetGain(beam, cluster.sites[member]);
                m_parts[beam].interCluster += downlink ? sent * gain : 0;
                heard += index.GetDataPower(beam) * gain;
            }
            for (size_t own = 0; !downlink && own < count; ++own)
            {
                m_parts[first + own].interCluster += heard * lengths[own];
            }
        }
        first += count;
    }
    return m_parts;
}

void
BlockEvaluator::ExpectOwn(const ClusterTransmission& cluster, size_t first, double ageSeconds)
{
    // Beam v brings the power rho^2 |v^H estimate|^2 + (1 - rho^2) g v^H C v, where C is the
    // covariance. Manual: "Sounding".
    const GainTable& gains = air.GetIndex().GetTable();
    ChannelStore& store = air.GetStore();
    const MatrixView beams = m_controller.GetBeams();
    const Eigen::Index count = beams.cols();
    const Eigen::Index antennas = air.GetNAntennas();
    const Eigen::ArrayXXf known =
        beams.adjoint().lazyProduct(m_controller.GetEstimates().leftCols(count)).cwiseAbs2();
    m_outerProducts.resize(store.fading->IsWhite() ? 0 : cluster.sites.size() * count);
    for (size_t index = 0; index < m_outerProducts.size(); ++index)
    {
        m_outerProducts[index].SetOuterProduct(beams.col(index % count)
                                                   .segment(index / count * antennas, antennas)
                                                   .cast<std::complex<double>>());
    }
    Eigen::ArrayXd renewed(count);
    ChannelStore::Moments scratch;
    for (Eigen::Index stream = 0; stream < count; ++stream)
    {
        const uint32_t user = cluster.served[stream].user;
        const double kept = GetKeptPower(gains, user, ageSeconds) *
                            std::pow(air.GetIndex().GetAntennaCorrelation(), 2);
        if (stream == 0 || user != cluster.served[stream - 1].user)
        {
            renewed.setZero();
            for (size_t member = 0; kept < 1 && member < cluster.sites.size(); ++member)
            {
                const uint32_t site = cluster.sites[member];
                const Covariance* covariance =
                    m_outerProducts.empty() ? nullptr
                                            : &store.GetMoments(site, user, scratch).covariance;
                for (Eigen::Index beam = 0; beam < count; ++beam)
                {
                    renewed[beam] +=
                        gains.Get(user, site) *
                        (covariance != nullptr
                             ? std::max(covariance->Trace(m_outerProducts[member * count + beam]),
                                        0.0)
                             : beams.col(beam).segment(member * antennas, antennas).squaredNorm());
                }
            }
        }
        for (Eigen::Index beam = 0; beam < count; ++beam)
        {
            const bool downlink = m_transmission->direction == Direction::DOWNLINK;
            SinrParts& receiver = m_parts[first + (downlink ? stream : beam)];
            (beam == stream ? receiver.signal : receiver.intraCluster) +=
                cluster.served[downlink ? beam : stream].dataPower *
                (kept * known(beam, stream) + (1 - kept) * renewed[beam]);
        }
    }
}

} // namespace ns3::netmimo
