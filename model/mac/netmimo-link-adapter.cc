// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-link-adapter.h"

#include "ns3/log.h"
#include "ns3/netmimo-eigen.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoLinkAdapter");

namespace
{

// The slowest MCS works from about -8 dB.
constexpr double LEAST_SINR = 0.01;
constexpr uint32_t BIAS_MEMORY = 8; // In reports

// The offset falls by this after an error, and rises so that it drifts at any other error rate.
constexpr double STEP_DB = 0.3;
// Errors that no format avoids, such as an ErrorModel's, must not wind the loop up for good.
constexpr double MOST_OFFSET_DB = 10;

} // namespace

double
LinkAdapter::GetLevelDb(const RateModel& model, const Allocation& blocks)
{
    // A logarithm per block would be the dearest step of all, so blocks of one size share it. They
    // go in pairs, as Eigen clamps those without a branch, which fading would mislead.
    const double mostSinr = model.GetMostUsefulSinr();
    const ptrdiff_t mostFactors = mostSinr <= 1e3 ? 100 : 10; // Within the range of a double

    double sum = 0;
    double symbols = 0;
    for (auto first = blocks.begin(), block = first; first != blocks.end(); first = block)
    {
        const auto end = first + std::min(blocks.end() - first, mostFactors);
        Eigen::Array2d products = Eigen::Array2d::Ones();
        for (; end - block >= 2 && block[0].symbols == first->symbols &&
               block[1].symbols == first->symbols;
             block += 2)
        {
            products *= Eigen::Array2d(block[0].sinr, block[1].sinr).max(LEAST_SINR).min(mostSinr);
        }
        if (block != end && block->symbols == first->symbols)
        {
            products[0] *= std::min(std::max(block++->sinr, LEAST_SINR), mostSinr);
        }
        sum += first->symbols * std::log(products.prod());
        symbols += 1.0 * first->symbols * (block - first);
    }
    return 10 / M_LN10 * sum / std::max(symbols, 1.0);
}

LinkAdapter::LinkAdapter(const LinkSettings& settings, uint32_t user, uint16_t cell)
    : settings(settings),
      user(user),
      name((settings.direction == Direction::UPLINK ? "from " : "to ") +
           (cell > 0 ? Concatenate("cell ", cell, ", RNTI ", user) : Concatenate("user ", user))),
      // Guessing low costs a few blocks at first, where guessing high would cost a slot.
      m_bitsPerBlock(settings.blockLength / 2.0)
{
}

uint32_t
LinkAdapter::CountBlocks(uint64_t bytes) const
{
    // Asking for a little more than the estimate gets a short packet through in one slot.
    constexpr double headroom = 1.25;
    constexpr double overheadBytes = 4;
    constexpr double mostBlocks = 1e9;

    const double blocks = std::ceil(headroom * 8 * (bytes + overheadBytes) / m_bitsPerBlock);
    return bytes > 0 ? std::min(blocks, mostBlocks) : 0;
}

FlowState
LinkAdapter::Describe(uint64_t backlogBytes, std::vector<BearerState> bearers)
{
    const Time now = Simulator::Now();
    auto report = m_pending.begin();
    for (; report != m_pending.end() && report->first <= now; ++report)
    {
        Learn(report->second);
    }
    m_pending.erase(m_pending.begin(), report);
    // Mostly one slot has passed, as the last time.
    if (const Time passed = now - std::exchange(m_ratedAt, now); passed != m_decayTime)
    {
        m_decayTime = passed;
        m_decay = std::exp(-1e-9 * passed.GetNanoSeconds() / FlowState::RATE_MEMORY_SECONDS);
    }
    m_meanRate *= m_decay;
    for (BearerState& bearer : bearers)
    {
        bearer.dueBlocks = CountBlocks(bearer.dueBytes);
    }
    return {user,
            CountBlocks(backlogBytes),
            backlogBytes,
            Time(),
            m_meanRate,
            m_bitsPerBlock,
            m_measuredDb,
            std::move(bearers)};
}

void
LinkAdapter::Hear(double decodedBits, const Report* report)
{
    m_meanRate += decodedBits / FlowState::RATE_MEMORY_SECONDS;
    if (report != nullptr)
    {
        m_pending.emplace_back(Simulator::Now() + settings.feedbackDelay, *report);
    }
}

LinkAdapter::Capacity
LinkAdapter::Choose(const Allocation& predicted, size_t blocks)
{
    // A weak user with few blocks gets a faster format than it can decode at once, and relies on
    // HARQ, rather than one that holds nothing but headers.
    constexpr double leastUsefulBits = 8 * 8;

    const RateModel& model = *settings.model;
    if (!model.IsIdeal())
    {
        const double correction = std::exp(M_LN10 / 10 * (m_biasDb + m_offsetDb));
        m_corrected = predicted;
        for (auto& block : m_corrected)
        {
            block.sinr = std::clamp(block.sinr, LEAST_SINR, model.GetMostUsefulSinr()) * correction;
        }
    }
    const TransportFormat chosen =
        model.ChooseFormat(model.IsIdeal() ? predicted : m_corrected, settings.targetBler);
    NS_LOG_INFO(name << ": predicted " << GetLevelDb(model, predicted) << " dB, bias " << m_biasDb
                     << " dB, outer loop " << m_offsetDb << " dB, so MCS " << +chosen.mcs
                     << " holds " << std::floor(chosen.bits) << " bits on " << blocks
                     << " coherence blocks");
    m_bitsPerBlock = (m_bitsPerBlock + chosen.bits / blocks) / 2;
    const bool useful = model.IsIdeal() || chosen.bits >= leastUsefulBits;
    return {chosen, useful ? chosen.bits : model.FitFormat(chosen.symbols, leastUsefulBits).bits};
}

void
LinkAdapter::Learn(const Report& report)
{
    m_measuredDb = report.measuredDb;
    m_reports = std::min(m_reports + 1, BIAS_MEMORY);
    m_biasDb += (report.measuredDb - report.predictedDb - m_biasDb) / m_reports;
    if (report.decoded && report.couldBeFaster)
    {
        m_offsetDb += STEP_DB * settings.targetBler / (1 - settings.targetBler);
    }
    else if (!report.decoded && report.couldBeSlower)
    {
        m_offsetDb -= STEP_DB;
    }
    m_offsetDb = std::clamp(m_offsetDb, -MOST_OFFSET_DB, MOST_OFFSET_DB);
}

} // namespace ns3::netmimo
