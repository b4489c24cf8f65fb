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

void
HarqLink::Repeat(Process& process) const
{
    const uint64_t whole = process.format.symbols;
    const bool last = ++process.attempts > m_adapter.settings.maxRetransmissions;
    process.state = Process::SENDING;
    process.dueSymbols = std::max(process.sentSymbols + whole, last ? process.attempts * whole : 0);
    process.leastSymbols = last || process.stretched ? process.dueSymbols : 0;
}

Allocation::const_iterator
HarqLink::Continue(Process& process,
                   Allocation::const_iterator first,
                   Allocation::const_iterator end) const
{
    auto next = first;
    for (; next != end && process.sentSymbols < process.dueSymbols; ++next)
    {
        process.sentSymbols += next->symbols;
    }
    process.Combine(*m_adapter.settings.model, {first, next});
    process.state = process.sentSymbols < process.leastSymbols ? Process::SENDING : Process::ON_AIR;
    return next;
}

bool
HarqLink::IsBusy()
{
    return bearers.Poll() || m_adapter.settings.saturated || bearers.HasBacklog() ||
           !m_processes.empty();
}

FlowState
HarqLink::Describe(uint32_t blocks)
{
    bearers.Poll();
    FlowState flow = m_adapter.Describe(bearers.GetBacklogBytes(), bearers.Describe());
    double repeated = 0;
    // Blocks are delivered in order, so bytes that were due wait for every earlier one.
    bool holdDueBytes = false;
    for (const auto& process : m_processes)
    {
        holdDueBytes = holdDueBytes || process->holdsDueBytes;
        if (process->state == Process::FAILED && process->feedbackAt <= Simulator::Now())
        {
            Repeat(*process);
        }
        if (process->state == Process::SENDING)
        {
            const double perBlock = 1.0 * process->firstSymbols / process->firstBlocks;
            repeated += std::ceil((process->dueSymbols - process->sentSymbols) / perBlock);
        }
    }
    ExpediteRetransmissions(flow.bearers, std::min<double>(repeated, blocks), holdDueBytes);
    const double wanted = flow.demand + repeated;
    const bool saturated = m_adapter.settings.saturated;
    flow.demand = wanted < blocks && !saturated ? static_cast<uint32_t>(wanted) : blocks;
    flow.backlogBytes = saturated ? uint64_t{1} << 32 : flow.backlogBytes;
    flow.age = saturated ? Simulator::Now() - m_servedAt : bearers.GetAge();
    return flow;
}

void
HarqLink::Fill(const Grant& grant, std::vector<Ptr<TransportBlock>>& sent)
{
    const Allocation& predicted = grant.predicted.empty() ? grant.blocks : grant.predicted;
    m_servedAt = Simulator::Now();
    counters.blocks += grant.blocks.size();
    counters.servedBlocks += grant.servedBlocks;
    counters.powerSums += grant.powers;
    counters.sinrSum += grant.sinrSum;

    auto next = grant.blocks.begin();
    for (const auto& process : m_processes)
    {
        if (process->state == Process::SENDING && next != grant.blocks.end())
        {
            next = Continue(*process, next, grant.blocks.end());
            if (process->state == Process::ON_AIR)
            {
                sent.emplace_back(process);
            }
        }
    }
    if (next != grant.blocks.end())
    {
        const bool whole = next == grant.blocks.begin();
        const Allocation rest = whole ? Allocation{} : Allocation(next, grant.blocks.end());
        if (const auto process = whole ? Gather(grant.blocks, predicted)
                                       : Gather(rest, KeepLast(CountSymbols(rest), predicted)))
        {
            m_processes.push_back(process);
            sent.emplace_back(process);
        }
    }
}

Ptr<HarqLink::Process>
HarqLink::Gather(const Allocation& blocks, const Allocation& predicted)
{
    // Much less would be mostly CRC and headers.
    constexpr double leastBytes = 40;
    constexpr size_t mostBlocks = 1000; // For a code that carries nothing at this SINR

    const RateModel& model = *m_adapter.settings.model;
    const bool stretched = !m_gathered.empty();
    const auto keep = [&] {
        m_gathered.insert(m_gathered.end(), blocks.begin(), blocks.end());
        m_expected.insert(m_expected.end(), predicted.begin(), predicted.end());
    };
    if (stretched)
    {
        keep();
    }
    const Allocation& gathered = stretched ? m_gathered : blocks;
    const Allocation& expected = stretched ? m_expected : predicted;
    const auto capacity = m_adapter.Choose(expected, gathered.size());
    const double wantedBytes =
        m_adapter.settings.saturated ? leastBytes : bearers.GetBacklogBytes();
    if (!model.IsIdeal() && gathered.size() < mostBlocks &&
        capacity.chosen.bits < 8 * std::min(leastBytes, wantedBytes))
    {
        if (!stretched)
        {
            keep();
        }
        return nullptr;
    }
    const Ptr<Process> process = MakePayload(capacity);
    if (process)
    {
        process->Start(m_adapter, capacity, expected, gathered.size());
        // The receiver's part is worked out now, which saves keeping the blocks until it is due.
        process->Combine(model, gathered);
        process->stretched = stretched;
    }
    m_gathered.clear();
    m_expected.clear();
    return process;
}

Ptr<HarqLink::Process>
HarqLink::MakePayload(const LinkAdapter::Capacity& capacity)
{
    const RateModel& model = *m_adapter.settings.model;
    const double bits = capacity.bits + m_creditBits;
    if (!(bits / 8 < std::numeric_limits<uint32_t>::max()))
    {
        Refuse("a transport block would exceed 4 GB; use a smaller Bandwidth or BlockLength");
    }

    const auto process = Create<Process>();
    const auto room = static_cast<uint32_t>(bits / 8);
    const uint32_t used = bearers.Send(room, process->segments, process->holdsDueBytes);
    process->fillerBytes = m_adapter.settings.saturated ? room - used : 0;
    process->bytes = used + process->fillerBytes;
    // An ideal code may span slots. Without the credit a weak user would lose much to whole bytes.
    const bool backlogged = m_adapter.settings.saturated || bearers.GetBacklogBytes() > 0;
    m_creditBits = model.IsIdeal() && backlogged ? bits - 8.0 * process->bytes : 0;
    return process->bytes > 0 ? process : nullptr;
}

void
HarqLink::Receive(Ptr<TransportBlock> transportBlock, bool decoded)
{
    auto& process = static_cast<Process&>(*transportBlock);
    process.feedbackAt = Simulator::Now() + m_adapter.settings.feedbackDelay;
    process.Conclude(m_adapter, decoded, process.attempts > m_adapter.settings.maxRetransmissions);
    counters.transportBlocksLost += process.state == Process::LOST ? 1 : 0;
    ++(process.attempts > 1 ? counters.retransmissions : counters.transportBlocks);
    counters.transportBlockErrors += process.attempts == 1 && !decoded ? 1 : 0;

    while (!m_processes.empty() && m_processes.front()->state >= Process::DECODED)
    {
        const Ptr<Process> oldest = m_processes.front();
        m_processes.erase(m_processes.begin());
        const bool arrived = oldest->state == Process::DECODED;
        counters.deliveredBytes += arrived ? oldest->fillerBytes : 0;
        for (const Segment& segment : oldest->segments)
        {
            const BearerSet::Queue& queue = bearers.queues[segment.bearer];
            arrived ? queue.receiver->Receive(segment) : queue.sender->Lose(segment);
        }
    }
}

} // namespace ns3::netmimo
