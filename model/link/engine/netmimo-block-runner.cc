// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-block-runner.h"

#include "../estimation/netmimo-reciprocity-errors.h"

#include "ns3/double.h"
#include "ns3/netmimo-settings.h"
#include "ns3/object-factory.h"

namespace ns3::netmimo
{

std::optional<BeamRule>
FindBeamRule(const Precoder& precoder)
{
    const std::string name = precoder.GetInstanceTypeId().GetName();
    if (name == "ns3::netmimo::RegularisedPrecoder")
    {
        return BeamRule{BeamRule::REGULARISED,
                        ReadAttribute<DoubleValue>(precoder, "Regularisation")};
    }
    for (const auto& [known, kind] :
         {std::pair("ns3::netmimo::ConjugatePrecoder", BeamRule::CONJUGATE),
          std::pair("ns3::netmimo::ZeroForcingPrecoder", BeamRule::ZERO_FORCING),
          std::pair("ns3::netmimo::SingleCellMmsePrecoder", BeamRule::SINGLE_CELL_MMSE),
          std::pair("ns3::netmimo::MultiCellMmsePrecoder", BeamRule::MULTI_CELL_MMSE)})
    {
        if (name == known)
        {
            return BeamRule{kind};
        }
    }
    return std::nullopt;
}

bool
IsRayleigh(const FadingModel& fading)
{
    static const TypeId rayleigh = TypeId::LookupByName("ns3::netmimo::RayleighFading");
    return fading.GetInstanceTypeId() == rayleigh;
}

bool
NeedsAntennas(const Transmission& transmission, const GainTable& gains, bool approximates)
{
    const Impairments& errors = gains.GetImpairments();
    return transmission.IsCellFree() || gains.GetUserAntennas() > 1 ||
           (transmission.direction == Direction::DOWNLINK && errors.GetAntennaCorrelation() < 1 &&
            (errors.calibrationSeconds > 0 || !approximates));
}

BlockRunner::BlockRunner(const LinkSetup& setup)
    : evaluator(setup.multiUser, setup.singleUser, setup.estimation),
      m_setup(setup),
      m_zeroForcing(ObjectFactory("ns3::netmimo::ZeroForcingPrecoder").Create<Precoder>())
{
}

bool
BlockRunner::Load(const Transmission& transmission, ChannelStore& store)
{
    m_transmission = &transmission;
    const bool covered = IsRayleigh(*store.fading) && m_setup.estimation == Estimation::MMSE &&
                         !NeedsAntennas(transmission, *store.gains, m_setup.approximates) &&
                         m_problem.Load(transmission, *store.gains, store.antennas, m_setup.rules);
    if (!covered)
    {
        evaluator.Load(transmission, store);
    }
    toleranceActed = toleranceActed || (covered && m_problem.toleranceActs);
    return covered;
}

void
BlockRunner::SimulateSpan(GaussianSource random, const BlockRange& out, bool lasting)
{
    ReciprocityErrors errors{m_problem.GetIndex().GetTable().GetImpairments(),
                             random,
                             m_setup.key,
                             m_transmission->slotSeconds};
    errors.impairments.calibrationSeconds *= lasting ? 1 : 0;
    const std::vector<uint32_t>& sites = m_problem.GetIndex().GetSites();
    for (size_t index = 0; index < m_problem.turns.size(); ++index)
    {
        const bool lasts = errors.impairments.calibrationSeconds > 0 && index >= sites.size();
        m_problem.turns[index] = lasts ? m_problem.turns[index - sites.size()]
                                       : errors.DrawSite(sites[index % sites.size()]);
    }
    GetEngineKernels().simulateSpans(m_problem,
                                     random.GetLanes(),
                                     m_memory.Reserve(m_problem.memory.end),
                                     *this,
                                     out);
}

std::complex<float>*
BlockRunner::Reserve(size_t rows, size_t columns)
{
    m_rows = rows;
    m_columns = columns;
    return m_estimates.Reserve(2 * rows * columns);
}

const std::complex<float>*
BlockRunner::Precode(size_t index)
{
    const ClusterTransmission& cluster = m_transmission->clusters[index];
    const MatrixView beams(m_estimates.Get() + m_rows * m_columns, m_rows, cluster.served.size());
    const auto outcome =
        m_zeroForcing->Precode({cluster, {m_estimates.Get(), m_rows, m_columns}}, beams);
    if (outcome == Precoder::Outcome::FALLBACK && !m_problem.clusters[index].hasRidge)
    {
        fallbacks.push_back(&cluster);
    }
    return beams.data();
}

RunnerPool::RunnerPool(const LinkSetup& setup, size_t threads)
    : setup(setup),
      m_pool(threads)
{
    while (m_runners.size() < threads)
    {
        m_runners.push_back(std::make_unique<BlockRunner>(this->setup));
        m_runners.back()->evaluator.air.stagger = (m_runners.size() - 1.0) / threads;
    }
}

bool
RunnerPool::HasToleranceActed() const
{
    return std::any_of(m_runners.begin(), m_runners.end(), [](const auto& runner) {
        return runner->toleranceActed;
    });
}

} // namespace ns3::netmimo
