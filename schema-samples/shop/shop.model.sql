declare customer_id type integer<customer> not null;
declare money type decimal<eur>;
declare enum basket integer (small, large);

create table customers (
  customers__id customer_id,
  name not null @sensitive,
  email @sensitive,
  postcode text @sensitive       -- stored as text or as a number
);
create table orders (customerId customer_id references customers, status not null, note @sensitive);
create table orders_address (street @sensitive);
create table orders_items (sku not null references products, quantity not null, price money not null);
create table products (price money not null, grams real<grams>) @public;

create view order_totals as
  select customerId, sum(quantity * price) as total, iif(sum(quantity) > 5, basket.large, basket.small) as size
  from orders join orders_items using (orders__id)
  group by orders__id;

create proc spent_by(who customer_id, out spent money not null)
begin
  select total from order_totals where customerId = who order by total;
  set spent := (select ifnull(sum(total), 0) from order_totals where customerId = who);
end;
