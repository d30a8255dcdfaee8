-- 01 Totals by flag and state
SELECT flag, state, SUM(quantity), SUM(price), SUM(price * (1 - discount)), SUM(price * (1 - discount) * (1 + tax)),
       AVG(quantity), AVG(price), AVG(discount), COUNT(*)
FROM orders_lines
WHERE shipped <= DATE '2023-09-02'
GROUP BY flag, state
ORDER BY flag, state;

-- 02 The cheapest supplier of a part in a region
SELECT s.balance, s.name, n.name, p.parts__id, p.brand, s.phone
FROM parts p, suppliers s, offers f, nations n, regions r
WHERE p.parts__id = f.part AND s.suppliers__id = f.supplier AND s.nation = n.nations__id AND n.region = r.regions__id
  AND p.size <= 15 AND p.kind LIKE '%brass' AND r.name = 'north'
  AND f.cost = (
    SELECT MIN(f2.cost)
    FROM offers f2, suppliers s2, nations n2, regions r2
    WHERE f2.part = p.parts__id AND s2.suppliers__id = f2.supplier AND s2.nation = n2.nations__id
      AND n2.region = r2.regions__id AND r2.name = 'north')
ORDER BY s.balance DESC, n.name, s.name, p.parts__id
LIMIT 100;

-- 03 The most valuable orders still to ship
SELECT l.orders__id, SUM(l.price * (1 - l.discount)) AS revenue, o.placed, o.priority
FROM customers c, orders o, orders_lines l
WHERE c.segment = 'building' AND c.customers__id = o.customer AND l.orders__id = o.orders__id
  AND o.placed < DATE '2022-03-15' AND l.shipped > DATE '2022-03-15'
GROUP BY l.orders__id, o.placed, o.priority
ORDER BY revenue DESC, o.placed, l.orders__id
LIMIT 10;

-- 04 Orders with a late line, by priority
SELECT priority, COUNT(*)
FROM orders o
WHERE placed >= DATE '2021-07-01' AND placed < DATE '2021-10-01'
  AND EXISTS (SELECT * FROM orders_lines l WHERE l.orders__id = o.orders__id AND l.promised < l.received)
GROUP BY priority
ORDER BY priority;

-- 05 Sales within one nation
SELECT n.name, SUM(l.price * (1 - l.discount)) AS revenue
FROM customers c, orders o, orders_lines l, suppliers s, nations n, regions r
WHERE c.customers__id = o.customer AND l.orders__id = o.orders__id AND l.supplier = s.suppliers__id
  AND c.nation = s.nation AND s.nation = n.nations__id AND n.region = r.regions__id
  AND r.name = 'south' AND o.placed >= DATE '2022-01-01' AND o.placed < DATE '2023-01-01'
GROUP BY n.name
ORDER BY revenue DESC;

-- 06 What small discounts cost
SELECT SUM(price * discount)
FROM orders_lines
WHERE shipped >= DATE '2022-01-01' AND shipped < DATE '2023-01-01' AND discount BETWEEN 0.05 AND 0.07 AND quantity < 24;

-- 07 Trade between two nations
SELECT seller, buyer, yr, SUM(amount)
FROM (
  SELECT n1.name AS seller, n2.name AS buyer, YEAR(l.shipped) AS yr, l.price * (1 - l.discount) AS amount
  FROM suppliers s, orders_lines l, orders o, customers c, nations n1, nations n2
  WHERE s.suppliers__id = l.supplier AND o.orders__id = l.orders__id AND c.customers__id = o.customer
    AND s.nation = n1.nations__id AND c.nation = n2.nations__id
    AND (n1.name = 'norway' AND n2.name = 'chile' OR n1.name = 'chile' AND n2.name = 'norway')
    AND l.shipped BETWEEN DATE '2022-01-01' AND DATE '2023-12-31') trade
GROUP BY seller, buyer, yr
ORDER BY seller, buyer, yr;

-- 08 A nation's share of a market
SELECT yr, SUM(CASE WHEN seller = 'chile' THEN amount ELSE 0 END) / SUM(amount)
FROM (
  SELECT YEAR(o.placed) AS yr, l.price * (1 - l.discount) AS amount, n2.name AS seller
  FROM parts p, suppliers s, orders_lines l, orders o, customers c, nations n1, nations n2, regions r
  WHERE p.parts__id = l.part AND s.suppliers__id = l.supplier AND l.orders__id = o.orders__id
    AND o.customer = c.customers__id AND c.nation = n1.nations__id AND n1.region = r.regions__id AND r.name = 'south'
    AND s.nation = n2.nations__id AND o.placed BETWEEN DATE '2022-01-01' AND DATE '2023-12-31'
    AND p.kind = 'plain steel') market
GROUP BY yr
ORDER BY yr;

-- 09 Profit on a family of parts
SELECT seller, yr, SUM(profit)
FROM (
  SELECT n.name AS seller, YEAR(o.placed) AS yr, l.price * (1 - l.discount) - f.cost * l.quantity AS profit
  FROM parts p, suppliers s, orders_lines l, offers f, orders o, nations n
  WHERE s.suppliers__id = l.supplier AND f.supplier = l.supplier AND f.part = l.part AND p.parts__id = l.part
    AND o.orders__id = l.orders__id AND s.nation = n.nations__id AND p.name LIKE '%green%') sales
GROUP BY seller, yr
ORDER BY seller, yr DESC;

-- 10 The customers who return the most
SELECT c.customers__id, c.name, SUM(l.price * (1 - l.discount)) AS lost, c.balance, n.name, c.phone
FROM customers c, orders o, orders_lines l, nations n
WHERE c.customers__id = o.customer AND l.orders__id = o.orders__id AND c.nation = n.nations__id
  AND o.placed >= DATE '2021-10-01' AND o.placed < DATE '2022-01-01' AND l.flag = 'returned'
GROUP BY c.customers__id, c.name, c.balance, c.phone, n.name
ORDER BY lost DESC, c.customers__id
LIMIT 20;

-- 11 The parts that make up a nation's stock
SELECT f.part, SUM(f.cost * f.available) AS worth
FROM offers f, suppliers s, nations n
WHERE f.supplier = s.suppliers__id AND s.nation = n.nations__id AND n.name = 'norway'
GROUP BY f.part
HAVING SUM(f.cost * f.available) > (
  SELECT AVG(f.cost * f.available) * 1.25
  FROM offers f, suppliers s, nations n
  WHERE f.supplier = s.suppliers__id AND s.nation = n.nations__id AND n.name = 'norway')
ORDER BY worth DESC, f.part;

-- 12 Late lines by carrier and urgency
SELECT l.carrier,
       SUM(CASE WHEN o.priority = '1 urgent' OR o.priority = '2 high' THEN 1 ELSE 0 END),
       SUM(CASE WHEN o.priority <> '1 urgent' AND o.priority <> '2 high' THEN 1 ELSE 0 END)
FROM orders o, orders_lines l
WHERE o.orders__id = l.orders__id AND l.carrier IN ('post', 'ship') AND l.promised < l.received AND l.shipped < l.promised
  AND l.received >= DATE '2022-01-01' AND l.received < DATE '2023-01-01'
GROUP BY l.carrier
ORDER BY l.carrier;

-- 13 Customers by their number of orders
SELECT bought, COUNT(*) AS buyers
FROM (
  SELECT c.customers__id, COUNT(o.orders__id) AS bought
  FROM customers c LEFT OUTER JOIN orders o ON c.customers__id = o.customer AND o.note NOT LIKE '%special%wishes%'
  GROUP BY c.customers__id) counted
GROUP BY bought
ORDER BY buyers DESC, bought DESC;

-- 14 The share of promoted parts
SELECT 100.0 * SUM(CASE WHEN p.kind LIKE 'promoted%' THEN l.price * (1 - l.discount) ELSE 0 END)
       / SUM(l.price * (1 - l.discount))
FROM orders_lines l, parts p
WHERE l.part = p.parts__id AND l.shipped >= DATE '2022-09-01' AND l.shipped < DATE '2022-10-01';

-- 15 The best supplier of a quarter
WITH takings (supplier, revenue) AS (
  SELECT supplier, SUM(price * (1 - discount))
  FROM orders_lines
  WHERE shipped >= DATE '2023-01-01' AND shipped < DATE '2023-04-01'
  GROUP BY supplier)
SELECT s.suppliers__id, s.name, s.phone, t.revenue
FROM suppliers s, takings t
WHERE s.suppliers__id = t.supplier AND t.revenue = (SELECT MAX(revenue) FROM takings)
ORDER BY s.suppliers__id;

-- 16 How many suppliers without complaints offer each sort of part
SELECT p.brand, p.kind, p.size, COUNT(DISTINCT f.supplier) AS choices
FROM offers f, parts p
WHERE p.parts__id = f.part AND p.brand <> 'acme' AND p.kind NOT LIKE 'polished%' AND p.size IN (1, 3, 4, 9, 14, 16, 19, 23)
  AND f.supplier NOT IN (SELECT suppliers__id FROM suppliers WHERE note LIKE '%customer%complaints%')
GROUP BY p.brand, p.kind, p.size
ORDER BY choices DESC, p.brand, p.kind, p.size;

-- 17 Revenue from unusually small quantities
SELECT SUM(l.price) / 3.0
FROM orders_lines l, parts p
WHERE p.parts__id = l.part AND p.brand = 'bolt' AND p.pack = 'box'
  AND l.quantity < (SELECT 0.2 * AVG(l2.quantity) FROM orders_lines l2 WHERE l2.part = p.parts__id);

-- 18 Very large orders
SELECT c.name, c.customers__id, o.orders__id, o.placed, o.total, SUM(l.quantity)
FROM customers c, orders o, orders_lines l
WHERE o.orders__id IN (SELECT orders__id FROM orders_lines GROUP BY orders__id HAVING SUM(quantity) > 220)
  AND c.customers__id = o.customer AND o.orders__id = l.orders__id
GROUP BY c.name, c.customers__id, o.orders__id, o.placed, o.total
ORDER BY o.total DESC, o.placed, o.orders__id
LIMIT 100;

-- 19 Revenue from three kinds of sale, with the join repeated in each
SELECT SUM(l.price * (1 - l.discount))
FROM orders_lines l, parts p
WHERE (p.parts__id = l.part AND p.brand = 'acme' AND p.pack IN ('bag', 'box') AND l.quantity >= 1 AND l.quantity <= 11
       AND p.size BETWEEN 1 AND 15 AND l.carrier IN ('air', 'rail') AND l.handover = 'in person')
   OR (p.parts__id = l.part AND p.brand = 'bolt' AND p.pack IN ('box', 'drum') AND l.quantity >= 10 AND l.quantity <= 20
       AND p.size BETWEEN 1 AND 20 AND l.carrier IN ('air', 'rail') AND l.handover = 'in person')
   OR (p.parts__id = l.part AND p.brand = 'crest' AND p.pack IN ('bag', 'drum') AND l.quantity >= 20 AND l.quantity <= 30
       AND p.size BETWEEN 1 AND 25 AND l.carrier IN ('air', 'rail') AND l.handover = 'in person');

-- 20 Suppliers with too much stock
SELECT s.name, s.phone
FROM suppliers s, nations n
WHERE s.nation = n.nations__id AND n.name = 'canada'
  AND s.suppliers__id IN (
    SELECT f.supplier
    FROM offers f
    WHERE f.part IN (SELECT parts__id FROM parts WHERE name LIKE 'red%')
      AND f.available > (
        SELECT 2.5 * SUM(l.quantity)
        FROM orders_lines l
        WHERE l.part = f.part AND l.supplier = f.supplier AND l.shipped >= DATE '2022-01-01' AND l.shipped < DATE '2023-01-01'))
ORDER BY s.name;

-- 21 Suppliers who alone were late for a shared order
SELECT s.name, COUNT(*) AS delays
FROM suppliers s, orders_lines l1, orders o, nations n
WHERE s.suppliers__id = l1.supplier AND o.orders__id = l1.orders__id AND s.nation = n.nations__id
  AND n.name = 'chile' AND o.status = 'done' AND l1.received > l1.promised
  AND EXISTS (SELECT * FROM orders_lines l2 WHERE l2.orders__id = l1.orders__id AND l2.supplier <> l1.supplier)
  AND NOT EXISTS (
    SELECT * FROM orders_lines l3
    WHERE l3.orders__id = l1.orders__id AND l3.supplier <> l1.supplier AND l3.received > l3.promised)
GROUP BY s.name
ORDER BY delays DESC, s.name
LIMIT 100;

-- 22 Well-off customers who never ordered
SELECT code, COUNT(*), SUM(balance)
FROM (
  SELECT SUBSTR(c.phone, 1, 2) AS code, c.balance
  FROM customers c
  WHERE SUBSTR(c.phone, 1, 2) IN ('10', '12', '13', '15')
    AND c.balance > (SELECT AVG(balance) FROM customers WHERE balance > 0.0 AND SUBSTR(phone, 1, 2) IN ('10', '12', '13', '15'))
    AND NOT EXISTS (SELECT * FROM orders o WHERE o.customer = c.customers__id)) idle
GROUP BY code
ORDER BY code;
