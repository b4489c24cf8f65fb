// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-beam-shapes.h"

#include "ns3/netmimo-eigen.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::netmimo
{

namespace
{
// Keeps an overloaded cluster's terms finite.
constexpr double LEAST_FREEDOM = 1e-6;
} // namespace

void
BeamShapes::Load(const ClusterTransmission& cluster, const TransmissionIndex& index)
{
    m_size = cluster.sites.size();
    m_directions.clear();
    m_pilots.clear();
    m_next.clear();
    m_onlySite.clear();
    m_loneNulls.assign(m_size, 0);
    m_firstOfPilot.assign(index.GetPilotLength(), NONE);
    m_weights.clear();
    for (const uint32_t site : cluster.sites)
    {
        m_weights.push_back(index.GetTable().GetRelativeSize(site));
    }
    m_freedoms = m_weights;
    for (const auto& [user, site] : cluster.nulled)
    {
        // These lie all over a table that may fit in no cache.
        __builtin_prefetch(index.GetTable().GetRow(user) +
                           (site == ALL_SITES ? cluster.sites[0] : site));
    }
    for (uint32_t own = 0; own < cluster.served.size(); ++own)
    {
        AddConstraint(cluster,
                      index,
                      index.GetBeam(cluster.served.front().user) + own,
                      ALL_SITES,
                      true);
    }
    for (const auto& null : cluster.nulled)
    {
        const uint32_t site = m_size == 1 ? cluster.sites[0] : null.site;
        const size_t member =
            std::find(cluster.sites.begin(), cluster.sites.end(), site) - cluster.sites.begin();
        for (uint32_t beam = index.GetBeam(null.user), end = beam + index.CountStreams(null.user);
             beam < end;
             ++beam)
        {
            if (member == m_size || index.GetGain(beam, site) * index.GetPilotEnergy(beam) == 0 ||
                !AddLoneNull(index.GetPilot(beam), member))
            {
                AddConstraint(cluster, index, beam, null.site, false);
            }
        }
    }

    const bool zeroForcing = cluster.beamforming == Beamforming::MULTI_USER;
    if (zeroForcing)
    {
        FindFreedoms(index.GetNAntennas());
        m_work.resize(m_size);
        std::transform(m_freedoms.begin(), m_freedoms.end(), m_work.begin(), [](double eta) {
            return 1 / std::sqrt(eta);
        });
        for (size_t constraint = 0; constraint < m_pilots.size(); ++constraint)
        {
            if (const int32_t site = m_onlySite[constraint]; site != NONE)
            {
                m_directions[constraint * m_size + site] = m_work[site];
                continue;
            }
            Orthonormalise(constraint);
        }
    }
    FindFractions(cluster.served.size(), index.GetNAntennas(), zeroForcing);
}

void
BeamShapes::AddConstraint(const ClusterTransmission& cluster,
                          const TransmissionIndex& index,
                          uint32_t beam,
                          uint32_t onlySite,
                          bool served)
{
    for (const uint32_t site : cluster.sites)
    {
        const bool masked = onlySite != ALL_SITES && onlySite != site;
        m_directions.push_back(masked ? 0 : std::sqrt(index.GetEstimateVariance(beam, site)));
    }
    const auto added = static_cast<int32_t>(m_pilots.size());
    m_pilots.push_back(index.GetPilot(beam));
    if (Orthonormalise(added) < 1e-12 && !served)
    {
        m_pilots.pop_back();
        m_directions.resize(m_pilots.size() * m_size);
        return;
    }
    m_next.push_back(NONE);
    m_onlySite.push_back(NONE);
    int32_t* link = &m_firstOfPilot[m_pilots.back()];
    while (*link != NONE)
    {
        link = &m_next[*link];
    }
    *link = added;
}

bool
BeamShapes::AddLoneNull(uint32_t pilot, size_t member)
{
    int32_t last = NONE;
    for (int32_t earlier = m_firstOfPilot[pilot]; earlier != NONE; earlier = m_next[earlier])
    {
        if (m_onlySite[earlier] == NONE || m_onlySite[earlier] == static_cast<int32_t>(member))
        {
            return m_onlySite[earlier] != NONE;
        }
        last = earlier;
    }
    (last == NONE ? m_firstOfPilot[pilot] : m_next[last]) = m_pilots.size();
    for (size_t site = 0; site < m_size; ++site)
    {
        m_directions.push_back(site == member ? 1 : 0);
    }
    m_pilots.push_back(pilot);
    m_next.push_back(NONE);
    m_onlySite.push_back(member);
    ++m_loneNulls[member];
    return true;
}

double
BeamShapes::Orthonormalise(int32_t constraint)
{
    double* direction = &m_directions[constraint * m_size];
    const auto overlap = [&](const double* other) {
        double sum = 0;
        for (size_t site = 0; site < m_size; ++site)
        {
            sum += m_freedoms[site] * direction[site] * other[site];
        }
        return sum;
    };
    const double before = overlap(direction);
    for (int32_t earlier = m_firstOfPilot[m_pilots[constraint]];
         earlier != NONE && earlier != constraint;
         earlier = m_next[earlier])
    {
        const double along = overlap(GetDirection(earlier));
        for (size_t site = 0; site < m_size; ++site)
        {
            direction[site] -= along * GetDirection(earlier)[site];
        }
    }
    const double after = overlap(direction);
    const double scale = after > 0 ? 1 / std::sqrt(after) : 0;
    std::for_each(direction, direction + m_size, [scale](double& part) { part *= scale; });
    return after > 0 ? after / before : 0;
}

void
BeamShapes::FindFreedoms(double antennas)
{
    constexpr int mostSteps = 100;
    constexpr double tolerance = 1e-3;

    // Each constraint takes one dimension. Holding the sum to that makes a few steps enough.
    const double all = std::accumulate(m_weights.begin(), m_weights.end(), 0.0);
    const double total = std::max(all - m_pilots.size() / antennas, LEAST_FREEDOM);
    for (size_t site = 0; site < m_size; ++site)
    {
        m_freedoms[site] = total * m_weights[site] / all;
    }
    double change = m_size > 1 ? 1 : 0;
    for (int step = 0; step < mostSteps && change > tolerance; ++step)
    {
        m_work.resize(m_size);
        for (size_t site = 0; site < m_size; ++site)
        {
            m_work[site] = antennas + m_loneNulls[site] / m_freedoms[site];
        }
        for (size_t constraint = 0; constraint < m_pilots.size(); ++constraint)
        {
            if (m_onlySite[constraint] != NONE)
            {
                continue;
            }
            const double* direction = GetDirection(constraint);
            double gain = 0;
            for (size_t site = 0; site < m_size; ++site)
            {
                gain += m_freedoms[site] * direction[site] * direction[site];
            }
            const double inverse = gain > 0 ? 1 / gain : 0;
            for (size_t site = 0; site < m_size; ++site)
            {
                m_work[site] += direction[site] * direction[site] * inverse;
            }
        }
        const double sum = std::inner_product(m_weights.begin(),
                                              m_weights.end(),
                                              m_work.begin(),
                                              0.0,
                                              std::plus<>(),
                                              std::divides<>());
        change = 0;
        for (size_t site = 0; site < m_size; ++site)
        {
            const double next =
                std::max(total / sum * m_weights[site] / m_work[site], LEAST_FREEDOM);
            change = std::max(change, std::abs(next / m_freedoms[site] - 1));
            m_freedoms[site] = next;
        }
    }
}

void
BeamShapes::FindFractions(size_t served, double antennas, bool zeroForcing)
{
    using View = Eigen::Map<Eigen::MatrixXd>;
    const Eigen::Index size = m_size;
    m_fractions.resize(m_directions.size());
    View fractions(m_fractions.data(), size, m_pilots.size());
    fractions = View(m_directions.data(), size, m_pilots.size()).cwiseAbs2();
    const View weights(m_weights.data(), size, 1);
    bool projected = false;
    if (zeroForcing && size > 1)
    {
        // Projection moves power between sites, by the derivative of eta with the sites' weights.
        m_work.resize(size * size);
        View coupling(m_work.data(), size, size);
        coupling.noalias() = fractions.lazyProduct(fractions.transpose()) / -antennas;
        coupling.diagonal() += weights.cwiseQuotient(View(m_freedoms.data(), size, 1).cwiseAbs2());
        const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factors(coupling);
        // It is definite unless the cluster is overloaded.
        projected = factors.info() == Eigen::Success;
        if (projected)
        {
            factors.solveInPlace(fractions.leftCols(served));
        }
    }
    for (size_t beam = 0; beam < served; ++beam)
    {
        if (!projected && size > 1)
        {
            fractions.col(beam).array() *= weights.col(0).array();
        }
        const double sum = fractions.col(beam).sum();
        fractions.col(beam) *= sum > 0 ? 1 / sum : 0;
    }
}

} // namespace ns3::netmimo
