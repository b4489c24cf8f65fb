// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_PLANNER_H
#define NETMIMO_PLANNER_H

#include "ns3/netmimo-bin-model.h"
#include "ns3/netmimo-fairness.h"

#include <optional>

namespace ns3::netmimo
{

/// Finds each bin's best scheme and load by the closed forms, and shares out the resources.
class Planner : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /**
     * \param system the network
     * \param load a load S that the schemes must be able to carry
     * \return the fixed scheme, or all that mixed mode may choose from, the simplest first
     * \throws ConfigError if there is none
     */
    std::vector<Scheme> GetCandidates(const SystemModel& system, double load = 1) const;

    /// The outcome of the search for one bin.
    struct Choice
    {
        BinModel model; //!< The bin under its best scheme
        double load;    //!< S
    };

    /// \return the best candidate for the bin at a location, at its best load unless one is given
    Choice Choose(const SystemModel& system,
                  Point location,
                  std::optional<double> load = std::nullopt) const;

    /// \return the plan for the layout's bins, and for users at these positions
    Plan MakePlan(const SystemModel& system, const std::vector<Vector>& users = {}) const;

  private:
    void DoDispose() override;

    /// \return the efficiency that the search maximises
    double Efficiency::*GetObjective() const;

    /// \return the value of the Triangles attribute \throws ConfigError if it is unknown
    Triangles GetTriangles() const;

    std::string m_scheme;        //!< Scheme
    uint32_t m_maxReuse{1};      //!< MaxReuse
    std::string m_triangles;     //!< Triangles
    bool m_planForCentre{false}; //!< PlanForCentre
    Ptr<Fairness> m_fairness;    //!< Fairness
};

} // namespace ns3::netmimo

#endif // NETMIMO_PLANNER_H
