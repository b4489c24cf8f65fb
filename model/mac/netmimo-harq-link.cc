// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-harq-link.h"

#include "ns3/netmimo-config-error.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

/// \return the end of an allocation that has this many symbols
Allocation
KeepLast(uint64_t symbols, const Allocation& all)
{
    Allocation kept;
    for (auto run = all.rbegin(); run != all.rend() && symbols > 0; ++run)
    {
        kept.push_back(
            {run->sinr, static_cast<uint32_t>(std::min<uint64_t>(run->symbols, symbols))});
        symbols -= kept.back().symbols;
    }
    return kept;
}

} // namespace

HarqLink::HarqLink(const LinkSettings& settings, uint32_t user, uint32_t blockLength)
    : m_settings(settings),
      m_user(user),
      m_adapter(blockLength)
{
}

void
HarqLink::Connect(RlcEndpoint* sender, RlcEndpoint* receiver)
{
    m_sender = sender;
    m_receiver = receiver;
}

LinkCounters&
HarqLink::GetCounters()
{
    return m_counters;
}

uint64_t
HarqLink::GetBacklogBytes() const
{
    return m_sender != nullptr ? m_sender->GetBacklogBytes() : 0;
}

bool
HarqLink::IsDue(const Process& process)
{
    return process.state == Process::FAILED && process.feedbackAt <= Simulator::Now();
}

bool
HarqLink::IsBusy()
{
    return (m_sender != nullptr && m_sender->Poll()) || m_settings.saturated ||
           GetBacklogBytes() > 0 || !m_processes.empty();
}

uint32_t
HarqLink::GetDemand(uint32_t blocks)
{
    auto report = m_reports.begin();
    for (; report != m_reports.end() && report->first <= Simulator::Now(); ++report)
    {
        m_adapter.Learn(report->second, m_settings.targetBler);
    }
    m_reports.erase(m_reports.begin(), report);

    if (m_sender != nullptr)
    {
        m_sender->Poll();
    }
    double wanted = m_adapter.CountBlocks(GetBacklogBytes());
    for (const auto& process : m_processes)
    {
        wanted += IsDue(*process) ? process->firstBlocks : 0;
    }
    return wanted < blocks && !m_settings.saturated ? static_cast<uint32_t>(wanted) : blocks;
}

std::vector<Ptr<TransportBlock>>
HarqLink::Fill(const Grant& grant, const Allocation& predicted)
{
    m_counters.blocks += grant.blocks.size();
    m_counters.powerSums += grant.powers;
    m_counters.sinrSum += grant.sinrSum;

    std::vector<Ptr<TransportBlock>> sent;
    auto next = grant.blocks.begin();
    for (const auto& process : m_processes)
    {
        if (IsDue(*process) && next != grant.blocks.end())
        {
            const size_t count = std::min<size_t>(process->firstBlocks, grant.blocks.end() - next);
            process->information +=
                m_settings.model->GetInformation(process->format, {next, next + count});
            next += count;
            process->state = Process::ON_AIR;
            ++process->attempts;
            sent.emplace_back(process);
        }
    }
    if (next != grant.blocks.end())
    {
        const bool whole = next == grant.blocks.begin();
        const Allocation rest = whole ? Allocation{} : Allocation(next, grant.blocks.end());
        if (const auto process = whole
                                     ? StartProcess(grant.blocks, predicted)
                                     : StartProcess(rest, KeepLast(CountSymbols(rest), predicted)))
        {
            m_processes.push_back(process);
            sent.emplace_back(process);
        }
    }
    return sent;
}

Ptr<HarqLink::Process>
HarqLink::StartProcess(const Allocation& blocks, const Allocation& predicted)
{
    const RateModel& model = *m_settings.model;
    const auto capacity = m_adapter.Choose(model, predicted, blocks.size(), m_settings.targetBler);
    const double bits = capacity.bits + m_creditBits;
    if (!(bits / 8 < std::numeric_limits<uint32_t>::max()))
    {
        Refuse("a transport block would exceed 4 GB; use a smaller Bandwidth or BlockLength");
    }

    const auto process = Create<Process>();
    const auto room = static_cast<uint32_t>(bits / 8);
    const uint32_t used = m_sender != nullptr ? m_sender->Send(room, process->segments) : 0;
    process->fillerBytes = m_settings.saturated ? room - used : 0;
    process->bytes = used + process->fillerBytes;
    // An ideal code may span slots. Without the credit a weak user would lose much to whole bytes.
    const bool backlogged = m_settings.saturated || GetBacklogBytes() > 0;
    m_creditBits = model.IsIdeal() && backlogged ? bits - 8.0 * process->bytes : 0;
    if (process->bytes == 0)
    {
        return nullptr;
    }

    process->user = m_user;
    process->direction = m_settings.direction;
    // A short payload takes a slower, safer format instead of padding.
    process->format = model.FitFormat(capacity.chosen.symbols, 8.0 * process->bytes);
    process->firstBlocks = blocks.size();
    if (!model.IsIdeal())
    {
        process->report = LinkAdapter::StartReport(model, capacity, process->format, predicted);
        // The receiver's part is worked out now, which saves keeping the blocks until it is due.
        process->report.measuredDb = LinkAdapter::GetLevelDb(blocks);
        process->information = model.GetInformation(process->format, blocks);
    }
    return process;
}

void
HarqLink::Receive(Ptr<TransportBlock> transportBlock, bool decoded)
{
    auto& process = static_cast<Process&>(*transportBlock);
    process.feedbackAt = Simulator::Now() + m_settings.feedbackDelay;
    const bool last = process.attempts > m_settings.maxRetransmissions;
    process.state = decoded ? Process::DECODED : last ? Process::LOST : Process::FAILED;
    m_counters.transportBlocksLost += process.state == Process::LOST ? 1 : 0;
    if (process.attempts > 1)
    {
        ++m_counters.retransmissions;
    }
    else
    {
        ++m_counters.transportBlocks;
        m_counters.transportBlockErrors += decoded ? 0 : 1;
        if (!m_settings.model->IsIdeal())
        {
            process.report.decoded = decoded;
            m_reports.emplace_back(process.feedbackAt, process.report);
        }
    }

    while (!m_processes.empty() && m_processes.front()->state >= Process::DECODED)
    {
        const Ptr<Process> oldest = m_processes.front();
        m_processes.erase(m_processes.begin());
        if (oldest->state == Process::DECODED)
        {
            m_counters.deliveredBytes += oldest->fillerBytes;
            for (const Segment& segment : oldest->segments)
            {
                m_receiver->Receive(segment);
            }
        }
    }
}

} // namespace ns3::netmimo
