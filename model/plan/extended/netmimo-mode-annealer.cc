// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mode-annealer.h"

#include <set>

namespace ns3::netmimo
{

ModeAnnealer::ModeAnnealer(const Layout& layout, SurrogateContext& context)
    : m_context(context),
      m_trial(context, 1)
{
    std::vector<std::set<SurrogateMode::Sites>> clusters(layout.GetNSites());
    const uint32_t size = layout.GetJointClusterSize();
    if (layout.GetNSites() >= size)
    {
        for (const auto& pattern : layout.GetPatterns(size, 1, 1))
        {
            for (const Cluster& joint : pattern)
            {
                const std::set members(joint.sites.begin(), joint.sites.end());
                for (const uint32_t site : members)
                {
                    clusters[site].emplace(members.begin(), members.end());
                    for (const uint32_t mate : members)
                    {
                        const std::set pair{site, mate};
                        clusters[site].emplace(pair.begin(), pair.end());
                    }
                }
            }
        }
    }
    for (uint32_t site = 0; site < clusters.size(); ++site)
    {
        // Leaving a cluster is one choice against many for joining one, so it counts thrice.
        auto& choices = m_clusters.emplace_back(2, SurrogateMode::Sites{site});
        choices.insert(choices.end(), clusters[site].begin(), clusters[site].end());
        std::stable_sort(choices.begin(), choices.end(), [](const auto& a, const auto& b) {
            return a.size() < b.size();
        });
    }
}

double
ModeAnnealer::Draw()
{
    return (m_random() + 0.5) * 0x1p-32;
}

double
ModeAnnealer::DrawLevel()
{
    constexpr double leastLevel = 0.02;
    return 3 * std::pow(Draw(), 2) + leastLevel; // The square of a uniform draw has the mean 1 / 3.
}

SurrogateMode
ModeAnnealer::Start(uint32_t pilots)
{
    SurrogateMode mode(m_context, pilots);
    std::vector<double> levels(m_clusters.size());
    std::generate(levels.begin(), levels.end(), [this] { return DrawLevel(); });
    // The first sites choose before the others can be heard.
    for (int pass = 0; pass < 2; ++pass)
    {
        for (uint32_t site = 0; site < levels.size(); ++site)
        {
            mode.SelectAtPower(site, levels[site]);
            mode.Evaluate();
        }
    }
    return mode;
}

void
ModeAnnealer::Accept(SurrogateMode& mode, double bearableLoss)
{
    if (m_trial.GetValue() > mode.GetValue() - bearableLoss)
    {
        std::swap(m_trial, mode);
    }
}

void
ModeAnnealer::Sweep(SurrogateMode& mode, double temperature, size_t largestCluster)
{
    // The probabilities of a new cluster and of a new power level. Other moves only select anew.
    constexpr double reclustering = 0.2;
    constexpr double jumping = 0.6;

    mode.Evaluate();
    for (uint32_t site = 0; site < m_clusters.size(); ++site)
    {
        const double move = Draw();
        if (move >= reclustering && mode.GetCluster(site).front() != site)
        {
            continue;
        }
        m_trial = mode;
        SurrogateMode::Sites changed;
        if (move < reclustering)
        {
            const auto& clusters = m_clusters[site];
            const auto isAllowed = [=](const auto& cluster) {
                return cluster.size() <= largestCluster;
            };
            const size_t choices = std::count_if(clusters.begin(), clusters.end(), isAllowed);
            changed = m_trial.FormCluster(clusters[m_random() % choices]);
        }
        changed.insert(changed.begin(), site);
        if (move < reclustering + jumping)
        {
            for (const uint32_t member : changed)
            {
                // Only users at the edge gain from a joint cluster, and they need power.
                const bool joint = m_trial.GetCluster(member).size() > 1;
                m_trial.SelectAtPower(member, joint ? 0.5 + 2 * Draw() : DrawLevel());
            }
            m_trial.Evaluate();
        }
        for (const uint32_t member : changed)
        {
            m_trial.SelectAtPrices(member);
            m_trial.Evaluate();
        }
        // Metropolis's rule: a loss passes with the probability exp(-loss / temperature).
        Accept(mode, -temperature * m_context.priceScales[site] * std::log(Draw()));
    }
}

void
ModeAnnealer::Resize(SurrogateMode& mode)
{
    const uint32_t pilots = Draw() < 0.5 ? mode.GetPilots() + 1 : mode.GetPilots() - 1;
    if (pilots == 0 || pilots >= m_context.blockLength)
    {
        return;
    }
    mode.Evaluate();
    m_trial = mode;
    m_trial.SetPilots(pilots);
    for (uint32_t site = 0; site < m_clusters.size(); ++site)
    {
        if (m_trial.GetCluster(site).front() == site)
        {
            m_trial.SelectAtPrices(site);
            m_trial.Evaluate();
        }
    }
    Accept(mode, 0);
}

void
ModeAnnealer::Descend(SurrogateMode& mode)
{
    mode.Evaluate();
    for (uint32_t site = 0; site < m_clusters.size(); ++site)
    {
        if (mode.GetCluster(site).front() == site)
        {
            m_trial = mode;
            m_trial.SelectAtPrices(site);
            m_trial.Evaluate();
            Accept(mode, 0);
        }
    }
}

} // namespace ns3::netmimo
