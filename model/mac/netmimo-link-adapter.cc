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

TransportFormat
LinkAdapter::Choose(const RateModel& model, Allocation predicted, double targetBler) const
{
    const double correction = std::pow(10, (m_biasDb + m_offsetDb) / 10);
    for (auto& block : predicted)
    {
        block.sinr = std::clamp(block.sinr, LEAST_SINR, MOST_SINR) * correction;
    }
    return model.ChooseFormat(predicted, targetBler);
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
