// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-service-planner.h"

#include "../shares/netmimo-bins.h"
#include "netmimo-service-search.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(ServicePlanner);

namespace
{

/// Users who get data before the next plan are served like their neighbours in the plan's order.
void
CoverOthers(Plan& plan, const GainTable& gains, const std::vector<uint32_t>& planned)
{
    std::vector<uint32_t> others;
    size_t passed = 0;
    for (const uint32_t user : plan.order)
    {
        if (passed < planned.size() && planned[passed] == user)
        {
            ++passed;
            continue;
        }
        const uint32_t before = planned[passed > 0 ? passed - 1 : 0];
        const uint32_t after = planned[std::min(passed, planned.size() - 1)];
        const auto binsApart = [&](uint32_t other) {
            return std::abs(1.0 * plan.users[other].bin - plan.users[user].bin);
        };
        const uint32_t model = binsApart(before) <= binsApart(after) ? before : after;
        plan.users[user].service = plan.users[model].service;
        plan.users[user].scheme = plan.users[model].scheme;
        for (Service& service : plan.services)
        {
            service.portions[user] = service.portions[model];
            service.portions[user].keepsPilot = false;
        }
        others.push_back(user);
    }
    for (Service& service : plan.services)
    {
        AssignClusters(service.mode, gains, others, service.assignments);
    }
}

} // namespace

TypeId
ServicePlanner::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::ServicePlanner")
                            .SetParent<FamilyPlanner>()
                            .SetGroupName("NetMimo")
                            .AddConstructor<ServicePlanner>();
    return tid;
}

void
ServicePlanner::DoMakePlan(const PlanRequest& request, Plan& plan) const
{
    const auto select = [&](bool coveredOnly) {
        std::vector<uint32_t> users;
        std::copy_if(plan.order.begin(),
                     plan.order.end(),
                     std::back_inserter(users),
                     [&](uint32_t u) {
                         return request.hasData[u] && (plan.users[u].covered || !coveredOnly);
                     });
        return users;
    };
    // Other rules may hang on a few users, for whom the patterns differ much.
    const bool wide =
        request.gains.GetNSites() > mostSitesForAllPatterns && request.fairness.FindAlpha() == 1;
    // Users out of coverage would take their shares for nothing, so they count only if alone.
    std::vector<uint32_t> planned;
    std::optional<ServiceSearch> search;
    for (std::vector<uint32_t> next = select(!select(true).empty());
         !next.empty() && next != planned;
         next = select(true))
    {
        planned = next;
        const std::vector<ServiceKey> start =
            search ? search->GetStart() : std::vector<ServiceKey>();
        search.emplace(request, planned, wide);
        const std::vector<uint32_t> unreached = search->SolveProportional(start);
        for (const uint32_t user : unreached)
        {
            plan.users[user].covered = false;
        }
        if (!search->IsWorthRepeating(unreached.size()))
        {
            break;
        }
    }
    search->Solve(request.fairness);
    search->Publish(plan);
    CoverOthers(plan, request.gains, planned);
}

} // namespace ns3::netmimo
