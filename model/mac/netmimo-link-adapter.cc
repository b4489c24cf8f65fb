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
    // A logarithm per block would be the dearest step of all, so blocks of one size share it.
    constexpr ptrdiff_t mostFactors = 100;

    double sum = 0;
    double symbols = 0;
    for (auto first = blocks.begin(), block = first; first != blocks.end(); first = block)
    {
        double product = 1;
        for (; block != blocks.end() && block->symbols == first->symbols &&
               block - first < mostFactors;
             ++block)
        {
            product *= std::min(std::max(block->sinr, LEAST_SINR), MOST_SINR);
        }
        sum += first->symbols * std::log(product);
        symbols += 1.0 * first->symbols * (block - first);
    }
    return 10 / M_LN10 * sum / std::max(symbols, 1.0);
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
LinkAdapter::Choose(const RateModel& model,
                    const Allocation& predicted,
                    size_t blocks,
                    double targetBler)
{
    // A weak user with few blocks gets a faster format than it can decode at once, and relies on
    // HARQ, rather than one that holds nothing but headers.
    constexpr double leastUsefulBits = 8 * 8;

    if (!model.IsIdeal())
    {
        const double correction = std::exp(M_LN10 / 10 * (m_biasDb + m_offsetDb));
        m_corrected = predicted;
        for (auto& block : m_corrected)
        {
            block.sinr = std::clamp(block.sinr, LEAST_SINR, MOST_SINR) * correction;
        }
    }
    const TransportFormat chosen =
        model.ChooseFormat(model.IsIdeal() ? predicted : m_corrected, targetBler);
    m_bitsPerBlock = (m_bitsPerBlock + chosen.bits / blocks) / 2;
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
    const uint8_t fastest = model.FitFormat(sent.symbols, INFINITY).mcs;
    const bool couldBeFaster = sent.mcs == chosen && chosen < fastest;
    const bool couldBeSlower = chosen > 0 && sent.mcs <= chosen;
    return {GetLevelDb(predicted), 0, false, couldBeFaster, couldBeSlower};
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
