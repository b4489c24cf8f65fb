// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-closed-form.h"

#include "../link/netmimo-transmission-index.h"

#include "ns3/netmimo-config-error.h"

#include <algorithm>
#include <cmath>
#include <numeric>

// A user hears a cluster in two ways. All beams together arrive like noise: the paper's eta and
// alpha. The one beam that was trained on the user's own pilot arrives coherently, with an array
// gain: the signal, or the paper's zeta and beta.

namespace ns3::netmimo
{

namespace
{

/// One cluster's terms of the theorems.
class ClusterTerms
{
  public:
    ClusterTerms(const ClusterTransmission& cluster,
                 const TransmissionIndex& index,
                 double antennas,
                 double crowd)
        : m_cluster(cluster),
          m_index(index),
          m_antennas(antennas),
          m_crowd(crowd),
          m_zeroForcing(cluster.beamforming == Beamforming::MULTI_USER),
          m_sitePowers(cluster.sites.size())
    {
        for (const auto& served : cluster.served)
        {
            const uint32_t beam = index.GetBeam(served.user);
            const double total = SumEstimateVariances(beam);
            for (size_t member = 0; member < cluster.sites.size() && total > 0; ++member)
            {
                // Zero-forcing loads all sites alike (the paper's Lemma 1).
                const double fraction =
                    m_zeroForcing ? 1.0 / cluster.sites.size()
                                  : index.GetEstimateVariance(beam, cluster.sites[member]) / total;
                m_sitePowers[member] += served.dataPower * fraction;
            }
        }
    }

    /// Add what the user of a beam hears of this cluster.
    void AddTo(uint32_t beam, SinrParts& parts) const
    {
        const auto coPilot = std::find_if(
            m_cluster.served.begin(),
            m_cluster.served.end(),
            [pilot = m_index.GetPilot(beam)](const ServedUser& s) { return s.pilot == pilot; });
        const bool sharesPilot = coPilot != m_cluster.served.end();
        const bool own = sharesPilot && coPilot->user == parts.user;
        // At a single site the estimates of co-pilot users are parallel, so they share the nulls.
        const bool alignedWithNulls = own || (sharesPilot && m_cluster.sites.size() == 1);

        (own ? parts.intraCluster : parts.interCluster) += GetDiffusePower(beam, alignedWithNulls);
        if (sharesPilot)
        {
            (own ? parts.signal : parts.contamination) +=
                coPilot->dataPower / m_crowd * GetArrayGain(beam, *coPilot, alignedWithNulls);
        }
    }

  private:
    double SumEstimateVariances(uint32_t beam) const
    {
        double sum = 0;
        for (const uint32_t site : m_cluster.sites)
        {
            sum += m_index.GetEstimateVariance(beam, site);
        }
        return sum;
    }

    double GetDiffusePower(uint32_t beam, bool alignedWithNulls) const
    {
        const auto null = std::find_if(
            m_cluster.nulled.begin(),
            m_cluster.nulled.end(),
            [user = m_index.GetUsers()[beam]](const NulledUser& n) { return n.user == user; });
        double power = 0;
        for (size_t member = 0; member < m_cluster.sites.size(); ++member)
        {
            const uint32_t site = m_cluster.sites[member];
            const bool nulledHere =
                null != m_cluster.nulled.end() && (null->site == ALL_SITES || null->site == site);
            // A null removes the estimated part of the channel and leaves the error, sigma.
            const double removed = m_zeroForcing && (alignedWithNulls || nulledHere)
                                       ? m_index.GetEstimateVariance(beam, site)
                                       : 0;
            power += m_sitePowers[member] * (m_index.GetGain(beam, site) - removed);
        }
        return power;
    }

    double GetArrayGain(uint32_t beam, const ServedUser& coPilot, bool alignedWithNulls) const
    {
        const double size = m_cluster.sites.size();
        if (m_zeroForcing)
        {
            // Otherwise Theorem 3's Cauchy-Schwarz bound, which gives up no dimensions.
            const double constraints =
                alignedWithNulls ? m_crowd * (m_cluster.served.size() + m_cluster.nulled.size())
                                 : 0;
            return std::max(size * m_antennas - constraints, 0.0) * SumEstimateVariances(beam) /
                   size;
        }
        const uint32_t coPilotBeam = m_index.GetBeam(coPilot.user);
        double overlap = 0;
        for (const uint32_t site : m_cluster.sites)
        {
            overlap += std::sqrt(m_index.GetEstimateVariance(beam, site) *
                                 m_index.GetEstimateVariance(coPilotBeam, site));
        }
        return overlap > 0 ? m_antennas * overlap * overlap / SumEstimateVariances(coPilotBeam) : 0;
    }

    const ClusterTransmission& m_cluster;
    const TransmissionIndex& m_index;
    double m_antennas;
    double m_crowd;
    bool m_zeroForcing;
    std::vector<double> m_sitePowers;
};

} // namespace

std::vector<SinrParts>
ComputeClosedForm(const Transmission& transmission,
                  const GainTable& gains,
                  double antennas,
                  double crowd)
{
    if (!(antennas >= 1 && std::isfinite(antennas) && crowd > 0 && std::isfinite(crowd)))
    {
        Refuse("the closed form got ",
               antennas,
               " antennas and a crowd of ",
               crowd,
               "; use finite, positive numbers");
    }
    TransmissionIndex index;
    index.Load(transmission, gains);
    index.Train(crowd);

    std::vector<SinrParts> parts;
    for (const uint32_t user : index.GetUsers())
    {
        parts.emplace_back().user = user;
    }
    for (const auto& cluster : transmission.clusters)
    {
        const ClusterTerms terms(cluster, index, antennas, crowd);
        for (uint32_t beam = 0; beam < parts.size(); ++beam)
        {
            terms.AddTo(beam, parts[beam]);
        }
    }
    return parts;
}

double
ComputeInfiniteAntennaSir(double ownGain, const std::vector<double>& coPilotGains)
{
    const double contamination =
        std::inner_product(coPilotGains.begin(), coPilotGains.end(), coPilotGains.begin(), 0.0);
    return ownGain > 0 ? ownGain * ownGain / contamination : 0;
}

} // namespace ns3::netmimo
