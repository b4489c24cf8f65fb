// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-link-adapter.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

// The slowest MCS works from -8 dB and the fastest from 20 dB.
constexpr double LEAST_SINR = 0.01;
constexpr double MOST_SINR = 1000;
constexpr uint32_t BIAS_MEMORY = 8;
// The offset falls by this after an error, and rises so that it drifts at any other error rate.
constexpr double STEP_DB = 0.3;
// Errors that no format avoids, such as an ErrorModel's, must not wind the loop up for good.
constexpr double MOST_OFFSET_DB = 10;

} // namespace

double
LinkAdapter::GetLevelDb(const Allocation& blocks)
{
    double sum = 0;
    for (const auto& block : blocks)
    {
        sum += std::log10(std::clamp(block.sinr, LEAST_SINR, MOST_SINR));
    }
    return 10 * sum / blocks.size();
}

LinkAdapter::LinkAdapter(uint32_t blockLength)
    // Guessing low costs a few blocks at first, where guessing high would cost a slot.
    : m_bitsPerBlock(blockLength / 2.0)
{
}

double
LinkAdapter::CountBlocks(uint64_t backlogBytes) const
{
    // Asking for a little more than the estimate gets a short packet through in one slot.
    constexpr double margin = 1.25;
    constexpr double overheadBytes = 4;
    return backlogBytes > 0
               ? std::ceil(margin * 8 * (backlogBytes + overheadBytes) / m_bitsPerBlock)
               : 0;
}

LinkAdapter::Capacity
LinkAdapter::Choose(const RateModel& model, Allocation predicted, double targetBler)
{
    // A weak user with few blocks gets a faster format than it can decode at once, and relies on
    // HARQ, rather than one that holds nothing but headers.
    constexpr double leastUsefulBits = 8 * 8;

    if (!model.IsIdeal())
    {
        const double correction = std::pow(10, (m_biasDb + m_offsetDb) / 10);
        for (auto& block : predicted)
        {
            block.sinr = std::clamp(block.sinr, LEAST_SINR, MOST_SINR) * correction;
        }
    }
    const TransportFormat chosen = model.ChooseFormat(predicted, targetBler);
    m_bitsPerBlock = (m_bitsPerBlock + chosen.bits / predicted.size()) / 2;
    const bool useful = model.IsIdeal() || chosen.bits >= leastUsefulBits;
    return {chosen, useful ? chosen.bits : model.FitFormat(chosen.symbols, leastUsefulBits).bits};
}

LinkAdapter::Report
LinkAdapter::StartReport(const RateModel& model,
                         const Capacity& capacity,
                         const TransportFormat& sent,
                         const Allocation& predicted)
{
    const uint8_t chosen = capacity.chosen.mcs;
    return {GetLevelDb(predicted),
            0,
            false,
            sent.mcs == chosen && chosen<model.FitFormat(sent.symbols, INFINITY).mcs, chosen> 0 &&
                sent.mcs <= chosen};
}

void
LinkAdapter::Learn(const Report& report, double targetBler)
{
    m_reports = std::min(m_reports + 1, BIAS_MEMORY);
    m_biasDb += (report.measuredDb - report.predictedDb - m_biasDb) / m_reports;
    if (report.decoded && report.couldBeFaster)
    {
        m_offsetDb += STEP_DB * targetBler / (1 - targetBler);
    }
    else if (!report.decoded && report.couldBeSlower)
    {
        m_offsetDb -= STEP_DB;
    }
    m_offsetDb = std::clamp(m_offsetDb, -MOST_OFFSET_DB, MOST_OFFSET_DB);
}

} // namespace ns3::netmimo
